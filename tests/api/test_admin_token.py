from concurrent.futures import ThreadPoolExecutor

from shared._admin.admin_token import FILE_NAME, ensure_admin_token, find_admin_token
from shared._settings.loading import AllSettings


def test_replicas_generate_one_private_token_between_them(tmp_path):
    settings = AllSettings(data_dir=tmp_path)
    assert find_admin_token(settings) == ""
    with ThreadPoolExecutor(8) as replicas:
        (token,) = set(replicas.map(ensure_admin_token, [settings] * 8))
    assert len(token) == 40 and token != ensure_admin_token(AllSettings(data_dir=tmp_path / "b"))
    assert (tmp_path / FILE_NAME).stat().st_mode & 0o077 == 0


def test_the_operators_token_is_not_written_down(tmp_path):
    assert ensure_admin_token(AllSettings(data_dir=tmp_path, admin_token="mine")) == "mine"
    assert list(tmp_path.iterdir()) == []
