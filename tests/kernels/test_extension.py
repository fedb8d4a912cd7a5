import platform
import shutil
import subprocess
from pathlib import Path

import pytest

import pyverify
from tests.support import run_python

FLOAT_MODES = {
    "upward": "fesetround(FE_UPWARD)",
    "downward": "fesetround(FE_DOWNWARD)",
    "toward zero": "fesetround(FE_TOWARDZERO)",
}
if platform.machine() == "x86_64":
    FLOAT_MODES["flush to zero"] = "__builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x8000)"
    FLOAT_MODES["subnormals are zero"] = "__builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x40)"


def test_an_unbuilt_extension_says_how_to_build_it():
    done = run_python("import sys; sys.modules['pyverify.kernels._native'] = None; import pyverify")
    assert "C extension is not built" in done.stderr
    assert "pip install --editable ." in done.stderr


def test_a_checkout_without_the_binary_says_so_too(tmp_path):
    package = Path(pyverify.__file__).parent
    shutil.copytree(package, tmp_path / "pyverify", ignore=shutil.ignore_patterns("_native*"))
    # Without the hook of an editable install, which would find the binary in the real checkout.
    code = """
        import sys
        sys.meta_path[:] = [hook for hook in sys.meta_path if "editable" not in repr(hook)]
        import pyverify
    """
    assert "C extension is not built" in run_python(code, cwd=tmp_path).stderr


def test_importing_loads_no_heavy_package():
    loaded = run_python("import sys, pyverify; print(*sys.modules)").stdout.split()
    assert "numpy" in loaded
    assert not {"flint", "hypothesis", "jinja2", "click", "rich", "pandas"} & set(loaded)


@pytest.mark.parametrize("statement", FLOAT_MODES.values(), ids=FLOAT_MODES)
def test_a_changed_float_mode_is_refused(statement, tmp_path):
    source, library = tmp_path / "mode.c", tmp_path / "mode.so"
    source.write_text(f"#include <fenv.h>\nvoid change(void) {{ {statement}; }}\n")
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", library, "-lm"], check=True)
    done = run_python(f"""
        import ctypes, pyverify
        ctypes.CDLL({str(library)!r}).change()
        pyverify.horner_enclosure([1.0, 2.0], 3.0)
    """)
    assert "FloatingPointError: this thread flushes" in done.stderr
