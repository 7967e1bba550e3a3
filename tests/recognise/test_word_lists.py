"""A user's words, and reading with no word list, through every way in."""

import pytest
from PIL import Image, ImageFilter

from persian_ocr import Options, read
from tests.support import assert_refused, printed, run

NAMES = ["ژخبیثک فثغانی تبژاک", "ضبثیان قثنچی نثپیر", "غپثری یبنژاد ثیپخانی", "پثنیک خژبنی بیثغر"]


@pytest.fixture(scope="module")
def names(tmp_path_factory):
    """Made-up names, in print so small that their dots are in doubt."""
    folder, image = tmp_path_factory.mktemp("names"), printed(*(f"آقایان {n} آمدند" for n in NAMES))
    for name, blur in (("a.png", 2.3), ("clearer.png", 1.6)):
        soft = image.filter(ImageFilter.GaussianBlur(blur))
        soft.resize((image.width * 3 // 10, image.height * 3 // 10), Image.BOX).save(folder / name)
    (folder / "words.txt").write_text("\r\n".join(NAMES), "utf-8-sig")
    return folder


def found(text):
    return sum(name in text.split() for name in " ".join(NAMES).split())


@pytest.mark.parametrize("engine", ["tesserocr", "pytesseract", "onnx"])
def test_listed_names_are_read_more_often(names, engine):
    plain, listed = (
        read(names / "a.png", Options(language="fas", engine=engine, words=words)).text
        for words in (None, names / "words.txt")
    )
    assert found(listed) >= found(plain) + 2


@pytest.mark.xfail(reason="10 of the 12 are")
def test_in_clearer_print_nearly_all_names_are_read_with_no_list(names):
    assert found(read(names / "clearer.png", Options(language="fas")).text) >= 11


def test_in_clearer_print_all_listed_names_are_read(names):
    options = Options(language="fas", words=names / "words.txt")
    assert found(read(names / "clearer.png", options).text) == 12


def test_the_commands_and_the_library_agree(names):
    def tesseract(*flags):
        done = run("a.png", "-", "-l", "fas", *flags, program="persian-tesseract", cwd=names)
        assert not done.stderr
        return done.stdout

    texts = set()
    for options, ours, theirs in (
        ({}, [], ["-c", "load_freq_dawg=0"]),
        ({"words": names / "words.txt"}, ["--words", "words.txt"], ["--user-words", "words.txt"]),
        (
            {"no_word_list": True},
            ["--no-word-list"],
            ["-c", "load_system_dawg=F", "-c", "load_freq_dawg=F"],
        ),
    ):
        texts.add(text := read(names / "a.png", Options(language="fas", **options)).text + "\n")
        assert run("a.png", "-", "-l", "fas", *ours, cwd=names).stdout == tesseract(*theirs) == text
    assert len(texts) == 3


@pytest.mark.parametrize("engine", ["tesserocr", "pytesseract"])
def test_stock_data_is_given_the_words_too(names, engine):
    def words(**options):
        page = read(
            names / "a.png", Options(language="fas", model="stock", engine=engine, **options)
        )
        return [(word.text, word.confidence) for line in page.lines for word in line.words]

    assert words() != words(words=names / "words.txt")
    assert_refused(
        run(names / "a.png", "-", "--model=stock", "--no-word-list"), 2, "--no-word-list"
    )


@pytest.mark.parametrize("encoding", ["utf-16", "cp1256"])
def test_a_list_in_any_usual_encoding(names, tmp_path, encoding):
    (path := tmp_path / "a.csv").write_text(",".join(NAMES).replace("ی", "ي"), encoding)
    first, second = (
        read(names / "a.png", Options(words=words)) for words in (path, names / "words.txt")
    )
    assert first == second


def test_a_changed_list_is_read_again_and_a_bad_one_is_refused(names, tmp_path):
    (path := tmp_path / "words.txt").write_text("")
    counts = []
    for _ in range(2):
        assert (
            run(names / "a.png", f"{tmp_path}/out/", "--format=txt", "--words", path).returncode
            == 0
        )
        counts.append(found((tmp_path / "out/a.txt").read_text()))
        path.write_text("\n".join(NAMES))
    assert counts[0] < counts[1]
    assert_refused(run(names / "a.png", path, "--words", path), 2, "is an input")
    assert_refused(run("a.png", "-", "--words", "none", cwd=names), 2, "none: no such file")
    assert_refused(run("a.png", "-", "--words", "a.png", cwd=names), 3, "no text file")
