import pytest

SLOWEST = 900  # seconds: the benchmark's run is long on a busy machine


@pytest.fixture(scope="session")
def chromium():
    from chromium import Browser  # `make test` reads this file too, and may lack Selenium.
    with Browser() as browser:
        yield browser


@pytest.fixture
def browser(chromium):
    """Any error on the page's console fails the test."""
    yield chromium
    assert [entry for entry in chromium.get_log("browser") if entry["level"] == "SEVERE"] == []


@pytest.fixture
def record(faultline, tmp_path):
    """record("ARGUMENTS OF RUN") traces a run, and gives the trace's path."""
    def run(arguments):
        faultline("run", "--trace", tmp_path / "run.jsonl", *arguments.split(),
                  timeout=SLOWEST).ok()
        return tmp_path / "run.jsonl"
    return run


@pytest.fixture
def report(faultline, tmp_path):
    """report(TRACE'S BYTES) gives the page's path."""
    def run(data):
        faultline("report", "-", "-o", tmp_path / "page.html", stdin=data, timeout=SLOWEST).ok()
        return tmp_path / "page.html"
    return run
