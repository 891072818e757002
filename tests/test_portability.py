"""The product and its tests must import and run where POSIX calls are absent, as on Windows."""

import ast

from tests.shared_files import ROOT

POSIX_MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "termios", "tty"}
POSIX_NAMES = {
    "os": """chown fork geteuid getloadavg getuid killpg mkfifo nice posix_spawn posix_spawnp
    sched_getaffinity sched_setaffinity setsid sysconf uname wait3 wait4 O_DIRECTORY""",
    "signal": "alarm setitimer SIGALRM SIGHUP SIGKILL SIGPIPE SIGUSR1",
}
GUARDS = ("hasattr(", "sys.platform", "posix_only", "linux_only", "importorskip")


def posix_only(node):
    if isinstance(node, ast.Import):
        return any(alias.name in POSIX_MODULES for alias in node.names)
    if isinstance(node, ast.ImportFrom):
        names = POSIX_NAMES.get(node.module, "").split()
        return node.module in POSIX_MODULES or any(alias.name in names for alias in node.names)
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        return node.attr in POSIX_NAMES.get(node.value.id, "").split()
    return False


def unguarded(source):
    """Lines with such a call, in a function or top-level statement that never asks where it is."""
    return [
        node.lineno
        for statement in ast.parse(source).body
        for node in ast.walk(statement)
        if posix_only(node) and not any(guard in ast.unparse(statement) for guard in GUARDS)
    ]


def test_every_posix_call_is_guarded():
    folders = ("base_model", "benchmarks", "blocks", "calibration", "scenarios", "tests")
    files = [file for folder in folders for file in (ROOT / folder).rglob("*.py")]
    found = {str(file): unguarded(file.read_text(encoding="utf-8")) for file in files}
    assert {file: lines for file, lines in found.items() if lines} == {}


def test_the_scan_tells_guarded_from_unguarded():
    source = "import resource\ndef a(): os.fork()\n@posix_only\ndef b(): os.fork()\n"
    assert unguarded(source + "from signal import alarm") == [1, 2, 5]
