import subprocess
import sys

CASES = """\
procedure TWICE(n: integer; var k: integer);
begin k := 2 * n end;
// test: --set n=2
// expect k = 4
// test: --set n=3
// expect k = 7
"""


def pytest_in(folder, *flags):
    others = ("-p", "no:hypothesispytest", "-p", "no:cacheprovider")
    command = [sys.executable, "-m", "pytest", *others, *flags]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_each_case_is_a_test_and_an_unreadable_file_an_error(tmp_path):
    (tmp_path / "twice.star").write_text(CASES)
    (tmp_path / "broken.star").write_text("// test:\n// expect k = 1\nprocedure")
    (tmp_path / "starlark.star").write_text('load("//test:rules.bzl", "rule")')
    done = pytest_in(tmp_path, "--star", "-v", "--continue-on-collection-errors")
    assert "twice.star::case1 PASSED" in done.stdout
    assert "twice.star::case2 FAILED" in done.stdout
    assert "6 | // expect k = 7" in done.stdout
    assert "expected a name, found the end of the file" in done.stdout
    assert "1 failed, 1 passed, 1 skipped, 1 error" in done.stdout
    assert "Traceback" not in done.stdout


def test_without_the_flag_nothing_is_collected_or_loaded(tmp_path):
    (tmp_path / "twice.star").write_text(CASES)
    (tmp_path / "test_light.py").write_text(
        "import sys\n"
        "def test_light():\n"
        "    assert 'starlang.tools.pytest_plugin' in sys.modules\n"
        "    assert not {'numpy', 'lark', 'starlang.lang'} & set(sys.modules)\n"
    )
    done = pytest_in(tmp_path)
    assert (done.returncode, "collected 1 item" in done.stdout) == (0, True), done.stdout
