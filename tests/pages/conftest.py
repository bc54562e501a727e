import pytest


@pytest.fixture(autouse=True)
def no_page_fails(caplog):
    """A page that fails apologises in the user's language, so its log is what tells."""
    yield
    assert not [record for record in caplog.get_records("call") if record.msg == "A page failed"]
