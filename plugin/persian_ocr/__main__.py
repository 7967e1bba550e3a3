from persian_ocr.cli import main

main()
