"""How list items, numbered sections and captions open, as regular expressions."""

BULLET = r"(?:[•●○◦▪■◄✓☐☒☑]|[*–—-](?![*–—\d-]))"
_LETTER = r"(?:الف|[أابپتثجدهوزحطیي]|[a-z]|[ivx]{2,4})"
ENUMERATOR = rf"(?:[(\[](?:\d{{1,3}}|{_LETTER})[)\]]|(?:\d{{1,3}}|{_LETTER}) ?[-–.)](?! ?\d))"
SECTION = r"\d{1,2}(?:[-.]\d{1,2})+(?![\d/])"
CAPTION = (
    r"(?:شکل|شكل|الشكل|جدول|الجدول|تصویر|نمودار|عکس|صورة|Fig\w*\.?|Table)(?: شماره\S*| رقم)?\W*\d"
)
