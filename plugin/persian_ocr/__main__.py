from persian_ocr.commands.main import main

main()
