"""The figures of Tables 1 and 2 in Su, Yu, Wu and Tang, Journal of Software 24(1):12-24, 2013."""

from typing import NamedTuple


class PrintedRow(NamedTuple):
    """One book's baseline (MDS) and negotiated plan (DNS): the mean total, and the best run by firm."""

    baseline_mean: float
    baseline_manufacturer: float
    baseline_distributor: float
    mean: float
    manufacturer: float
    distributor: float

    @property
    def baseline_best(self) -> float:
        return self.baseline_manufacturer + self.baseline_distributor

    @property
    def best(self) -> float:
        return self.manufacturer + self.distributor

    @property
    def improvement(self) -> float:
        """The paper's Im: the share of the baseline's cost that is saved."""
        return saved(self.baseline_best, self.best)

    @property
    def manufacturer_improvement(self) -> float:
        return saved(self.baseline_manufacturer, self.manufacturer)

    @property
    def distributor_improvement(self) -> float | None:
        return saved(self.baseline_distributor, self.distributor) if self.baseline_distributor else None


def saved(before: float, after: float) -> float:
    return (before - after) / before


PRINTED = {
    (20, 1): PrintedRow(20555, 10158, 10397, 16121, 11172, 4938),
    (20, 2): PrintedRow(9448, 6094, 3353, 7162, 6822, 257),
    (20, 3): PrintedRow(8064, 6005, 2059, 7078, 6313, 719),
    (40, 1): PrintedRow(29422, 25351, 4012, 27539, 26399, 1019),
    (40, 2): PrintedRow(53180, 32352, 20658, 44867, 35687, 8845),
    (40, 3): PrintedRow(43238, 26194, 16948, 33540, 30192, 2864),
    (60, 1): PrintedRow(80643, 56251, 24374, 66993, 61580, 4906),
    (60, 2): PrintedRow(88202, 58645, 29497, 68991, 65117, 3357),
    (60, 3): PrintedRow(89915, 67885, 21995, 74824, 72390, 2201),
    (80, 1): PrintedRow(195194, 117986, 76732, 156396, 138134, 17753),
    (80, 2): PrintedRow(178762, 107162, 71526, 141241, 125226, 15031),
    (80, 3): PrintedRow(131955, 95170, 36610, 115161, 103034, 10253),
    (100, 1): PrintedRow(259677, 180100, 79415, 223142, 197337, 24191),
    (100, 2): PrintedRow(263512, 175013, 88025, 218564, 199048, 17719),
    (100, 3): PrintedRow(263081, 178030, 84377, 224960, 208426, 14575),
    (150, 1): PrintedRow(513122, 364837, 147725, 445785, 409090, 33137),
    (150, 2): PrintedRow(617051, 408792, 207222, 504017, 463481, 37643),
    (150, 3): PrintedRow(525695, 355500, 167995, 437318, 409803, 25637),
    (200, 1): PrintedRow(996920, 684401, 311802, 818779, 755159, 58882),
    (200, 2): PrintedRow(995876, 688510, 306046, 838150, 770640, 63986),
    (200, 3): PrintedRow(979258, 647132, 330513, 817570, 739710, 72819),
}
"""By jobs and instance number. The instances themselves were not published."""
