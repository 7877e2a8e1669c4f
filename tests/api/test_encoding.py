import io
from unittest import mock

import pytest

from vcms_api.system.encoding import write_any_text


@pytest.mark.parametrize(("platform", "expected"), [("win32", b"\xc5\x81\xc3\xb3d\xc5\xba"), ("linux", b"?\xf3d?")])
def test_a_pipe_gets_utf_8_on_windows_and_the_locales_encoding_elsewhere(platform, expected):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    with mock.patch.multiple("sys", platform=platform, stdout=pipe, stderr=None):
        write_any_text()
    print("Łódź", end="", file=pipe, flush=True)
    assert pipe.buffer.getvalue() == expected
