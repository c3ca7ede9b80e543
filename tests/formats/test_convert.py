from pederson import read
from pederson.cli import main


def test_the_extension_or_the_flag_gives_the_format(samples, contents, parse, tmp_path, capsys):
    assert main(["convert", str(samples / "diet.mps"), str(tmp_path / "diet.lp")]) == 0
    assert main(["convert", str(tmp_path / "diet.lp"), "-", "--to", "csv"]) == 0
    assert contents(parse(capsys.readouterr().out, "csv")) == contents(read(samples / "diet.mps"))


def test_a_refusal_leaves_the_old_output(tmp_path, capsys):
    source, target = tmp_path / "third.csv", tmp_path / "third.mps"
    source.write_text("0.1234567890123,min,0\n1,<=,1\n")
    target.write_text("old")
    assert main(["convert", str(source), str(target), "--to", "fixed-mps"]) == 2
    assert "third.mps: '.1234567890123' does not fit" in capsys.readouterr().err
    assert target.read_text() == "old"
