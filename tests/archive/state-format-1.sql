-- State as format 1 stores it. Every later release must open this; never regenerate it.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE documents (document BLOB PRIMARY KEY, fingerprint TEXT, written TEXT, report TEXT);
INSERT INTO "documents" VALUES(X'646F6E65','print','[]','[{"status": "read"}]');
CREATE TABLE inputs (path BLOB PRIMARY KEY, stat TEXT, digest TEXT);
CREATE TABLE pages (document BLOB, number INT, fingerprint TEXT, result TEXT, written TEXT, PRIMARY KEY (document, number));
INSERT INTO "pages" VALUES(X'626F6F6B',1,'print','{"status": "read", "page": {"width": 200, "height": 200, "regions": [{"outline": [[0, 0], [200, 0], [200, 40], [0, 40]], "kind": "text", "orientation": 0, "role": "heading", "lines": [{"outline": [[0, 0], [200, 0], [200, 40], [0, 40]], "baseline": [[0, 28], [200, 28]], "words": [{"outline": [[108, 0], [200, 0], [200, 40], [108, 40]], "text": "\u06cc\u06a9", "confidence": 0.9}, {"outline": [[8, 0], [100, 0], [100, 40], [8, 40]], "text": "\u062f\u0648", "confidence": 0.9}], "left_to_right": false, "continues_row": false}], "cells": []}, {"outline": [[0, 50], [200, 50], [200, 150], [0, 150]], "kind": "table", "orientation": 0, "role": null, "lines": [], "cells": [{"outline": [[0, 50], [200, 50], [200, 150], [0, 150]], "row": 0, "column": 0, "row_span": 2, "column_span": 1, "lines": [{"outline": [[0, 50], [99, 50], [99, 90], [0, 90]], "baseline": [[0, 78], [99, 78]], "words": [{"outline": [[8, 50], [99, 50], [99, 90], [8, 90]], "text": "\u0633\u0647", "confidence": 0.9}], "left_to_right": false, "continues_row": false}]}]}], "orientation": 0, "language": "fas", "number": 1}, "seconds": 0.5, "error": "", "exit_code": 0, "dpi": 300, "remove": "", "files": {}}','[]');
CREATE TABLE parts (document BLOB, number INT, name TEXT, data BLOB, PRIMARY KEY (document, number, name));
INSERT INTO "parts" VALUES(X'626F6F6B',1,'pdf/page',X'25504446');
COMMIT;
