"""The life of a `make setup` environment, on a sourced ROS. CI itself runs one on the wheels."""

import os
import signal
from functools import partial

import pytest

from support.processes import wait_for

pytestmark = pytest.mark.timeout(1200)
PACKAGE = "alpha_centrality_ros"


def test_from_an_interrupted_start_to_changed_interfaces(
    checkout, ros, python, start, run, check_install, check_demo
):
    # One test, because each stage would otherwise need a build of its own.
    venv = checkout / ".venv"
    make = ["make", "--no-print-directory", "-C", checkout, f"PYTHON={python}"]
    unsourced = partial(run, PATH=f"{venv / 'bin'}{os.pathsep}{os.environ['PATH']}")

    # Killed while it installs, then stopped by Ctrl-C while it builds.
    setup = start(*make, "setup", **ros)
    setup.wait_for_text("installing")
    assert setup.interrupt(signal.SIGKILL).status != 0
    setup = start(*make, "setup", **ros)
    wait_for((venv / ".setup" / "build" / "CMakeFiles").exists, lambda: setup.err, patience=600)
    stopped = setup.interrupt()
    assert "interrupted" in stopped.err
    assert "Traceback" not in stopped.err

    demo = run(*make, "demo", "DEMO_ARGS=--json", **ros)
    check_demo(demo)
    assert "installing" not in demo.err
    (picture,) = checkout.glob("runs/*.png")
    assert f"The picture is in {picture.relative_to(checkout)}" in demo.err

    # It runs on the sourced ROS, even once that is no longer sourced.
    assert check_install(unsourced, venv) == checkout / PACKAGE
    rclpy = unsourced("python", "-c", "import rclpy; print(rclpy.__file__)")
    assert rclpy.out.startswith(ros["PYTHONPATH"])

    # New code works at once, and nothing but a change to an interface causes any work.
    (checkout / PACKAGE / "added.py").write_text("print('added')")
    assert unsourced("python", "-m", f"{PACKAGE}.added").out == "added\n"
    (checkout / "msg" / "State.msg").touch()
    with (checkout / "package.xml").open("a") as manifest:
        manifest.write("<!-- edited -->\n")
    assert run(*make, "setup", **ros).err == ""

    # make test fails if either suite does, and if no test at all was selected.
    for suite in ("core", "ros"):
        for path in (checkout / "test" / suite).glob("*.py"):
            path.unlink()
        tests = f"def test_{suite}_good(): assert 1\ndef test_{suite}_bad(): assert 0\n"
        (checkout / "test" / suite / f"test_{suite}.py").write_text(tests)
    for selection, passes in (
        ("ros_good", True),
        ("good or core_bad", False),
        ("good or ros_bad", False),
        ("absent", False),
    ):
        outcome = start(*make, "test", f"PYTEST_ARGS=-k '{selection}'", **ros).finish()
        assert (outcome.status == 0) == passes, outcome

    # Interfaces that are added appear, and those that are removed go.
    for path in [*checkout.glob("msg/*.msg"), *checkout.glob("srv/*.srv")]:
        path.unlink()
    (checkout / "srv").mkdir(exist_ok=True)
    (checkout / "srv" / "Added.srv").write_text("bool ask\n---\nbool answer\n")
    (checkout / "msg" / "Note.msg").write_text("bool flag\n")
    assert run(*make, "setup", **ros).err == "setup: building the interfaces\n"
    show = f"from {PACKAGE} import msg, srv; print(srv.Added.Request().ask, hasattr(msg, 'State'))"
    assert unsourced("python", "-c", show).out == "False False\n"
    assert not list(venv.rglob("State.msg"))
