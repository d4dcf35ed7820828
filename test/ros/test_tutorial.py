"""Every command of docs/tutorial.md, with the output that it shows."""

import pytest

from support.tutorial import SECTIONS, Reader, shows

GAZEBO = "6. Gazebo"  # which test_run_gazebo.py follows


@pytest.mark.slow
@pytest.mark.timeout(600)
def test_the_tutorial(start, tmp_path):
    reader = Reader(start, tmp_path)
    assert GAZEBO in SECTIONS
    for section in SECTIONS:
        if section != GAZEBO:
            reader.follow(section)
    assert "rover is silent" in (reader.folder / "relay.log").read_text()
    assert (reader.folder / "meeting.gif").stat().st_size > 10_000
    reader.close()


def test_a_wrong_figure_in_the_tutorial_would_show():
    assert shows("scout  3.0  1e-9\n", "scout 3.0 ...")
    assert not shows("scout  3.1  1e-9\n", "scout 3.0 ...")
