"""The command that comes with the package, its pre-commit hook, and the example that does the same on Dask."""

import json
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import tomllib
import yaml

import polyexpr

ROOT = Path(__file__).parents[2]
COMMAND = Path(sys.executable).with_name("polyexpr")


def run(*arguments, **settings):
    return subprocess.run([COMMAND, *arguments], capture_output=True, **settings)


def test_the_command_is_installed_and_has_its_exit_statuses():
    assert run("--version").stdout.decode() == f"polyexpr {polyexpr.__version__}\n"
    assert run("render", "-", "--var", "n=1", input=b"no line break {{ n }}").stdout == b"no line break 1"
    assert [run(*arguments).returncode for arguments in (["eval", "1"], ["eval", "1 / 0"], ["nonsense"])] == [0, 1, 2]


def test_ctrl_c_ends_the_command():
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([COMMAND, "batch"], **pipes, preexec_fn=as_in_a_terminal) as process:
        process.stdin.write(b'{"dialect": "cel", "source": "1"}\n')
        process.stdin.flush()
        assert json.loads(process.stdout.readline()) == {"value": 1}
        process.send_signal(signal.SIGINT)
        assert process.wait(600) == -signal.SIGINT


def test_the_hook_finds_faults_and_passes_over_other_files(tmp_path):
    (hook,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    arguments = [*shlex.split(hook["entry"])[1:], *hook["args"]]
    (tmp_path / "other.yaml").write_text("a: 1")
    (tmp_path / "rule.cel").write_text("1 + 1")
    assert run(*arguments, cwd=tmp_path).returncode == 0
    (tmp_path / "rule.cel").write_text("1 +")
    assert run(*arguments, cwd=tmp_path).returncode == 1
    assert re.search(hook["files"], "rule.cel")


def test_the_manifests_agree():
    def read(name):
        return tomllib.loads((ROOT / name).read_text())

    for table in ("build-system", "project"):
        assert read("pyproject.toml")[table] == read("python/pyproject.toml")[table]
    for crate in ("Cargo.toml", "python/command/Cargo.toml"):
        assert read(crate)["package"]["version"] == polyexpr.__version__


def test_two_dask_workers_give_what_the_command_gives(tmp_path):
    source = "status == 'open' && items.exists(i, i.qty > 5)"
    for part, (start, ending) in enumerate([("", "\n"), ("", "\r\n"), ("\ufeff", "\n"), ("", "\n\n")]):
        records = (
            {"id": f"é{part}-{n}", "status": ["open", "done"][n % 2], "items": [{"qty": n % 9}]} for n in range(207)
        )
        lines = (json.dumps(record, ensure_ascii=False) for record in records)
        (tmp_path / f"{part}.jsonl").write_bytes((start + ending.join(lines)).encode())
    expected = b"".join(run("filter", source, file, check=True).stdout for file in sorted(tmp_path.iterdir()))
    example = [sys.executable, ROOT / "python/examples/filter_on_dask.py", source, tmp_path]
    assert subprocess.run(example, stdout=subprocess.PIPE, check=True).stdout == expected
    assert expected.count(b"\n") > 100
