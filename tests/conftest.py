from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile the solver once, on all cores. Otherwise every xdist worker would compile it for itself."""
    if session.config.pluginmanager.has_plugin("dsession"):
        from negsched import generate
        from negsched.runtime.budget import Budget, available_cores
        from negsched.solving.precompile import precompile

        for family in ("tight", "everything"):
            precompile(generate(family, 20).problem, Budget(workers=available_cores()))
