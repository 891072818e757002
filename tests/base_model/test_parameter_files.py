import pytest

from base_model import ParameterValue, read_parameters
from base_model.assembly.parameters import write_parameters
from base_model.errors import FileError, ParameterError


def test_notes_are_inherited_and_overridden(tmp_path):
    file = tmp_path / "p.toml"
    file.write_text(
        'format = 1\nstatus = "published"\nsource = "paper"\n'
        '[a]\nx = 1\nrule = { y = 2 }\nz = { value = 3, status = "assumed" }\n'
    )
    assert read_parameters(file) == {
        "a.x": ParameterValue(1, "published", "paper"),
        "a.rule.y": ParameterValue(2, "published", "paper"),
        "a.z": ParameterValue(3, "assumed", "paper"),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[a]\nx = 1", "format version"),
        ("format = 2", "Upgrade"),
        ("format = 1\n[a]\nx = 1", "a.x does not say where it comes from"),
        ('format = 1\n[a]\nx = "1"', "a.x must be a finite number"),
    ],
)
def test_bad_files(tmp_path, text, message):
    file = tmp_path / "p.toml"
    file.write_text(text)
    with pytest.raises(FileError, match=message):
        read_parameters(file)


def test_written_files_read_back_exactly(tmp_path):
    figures = {
        "a.value": ParameterValue(1 / 3, "fitted", 'a "quoted"\nline \\ by Bańkowski'),
        "a.source": ParameterValue(-1e-300, "published", ""),
        "a.source.deeper": ParameterValue(2e22, "backed out", "[x]"),
    }
    file = write_parameters(tmp_path / "p.toml", figures | {"b.x": 2})
    assert read_parameters(file) == figures | {
        "b.x": ParameterValue(2, "assumed", "set by the user")
    }


@pytest.mark.parametrize("figures", [{"a.x": float("nan")}, {"format": 1}])
def test_what_could_not_be_read_back_is_not_written(tmp_path, figures):
    with pytest.raises(ParameterError):
        write_parameters(tmp_path / "p.toml", figures)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("written", "status"),
    [("Assumed", "assumed"), (" FITTED ", "fitted"), ("Backed  out", "backed out")],
)
def test_a_status_is_read_whatever_its_case_and_spaces(tmp_path, written, status):
    path = tmp_path / "values.toml"
    path.write_text(f'format = 1\n[toy]\nstatus = "{written}"\nsource = "us"\nrho = 0.5\n')
    assert read_parameters(path)["toy.rho"].status == status
    assert ParameterValue(0.5, written, "us").status == status
