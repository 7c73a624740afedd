from tests.output.conftest import command, orders, saved

__all__ = ["command", "orders", "saved"]
