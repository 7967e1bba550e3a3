// What the server tells the page. scripts/page_records.py writes this from app/records.py, which explains it.

/** @typedef {number[][]} Points */

/**
 * @typedef {object} Failure
 * @property {string} cause
 * @property {string} detail
 * @property {string} [file]
 */

/**
 * @typedef {object} Learned
 * @property {number} [before]
 * @property {number} [after]
 * @property {string} [cause]
 * @property {string} [detail]
 */

/**
 * @typedef {object} PageSummary
 * @property {number} number
 * @property {number} version
 * @property {number | null} model
 * @property {string} status
 * @property {number} [seconds]
 * @property {number} [doubts]
 * @property {number} [lines]
 * @property {number} [checked]
 * @property {number} [edited]
 * @property {boolean} [tables]
 * @property {string} [file]
 * @property {number} [place]
 * @property {string} [cause]
 * @property {string} [detail]
 */

/**
 * @typedef {object} JobStatus
 * @property {string} id
 * @property {string} title
 * @property {string | null} language
 * @property {number} created
 * @property {number} model
 * @property {string} state
 * @property {boolean} resumes
 * @property {Failure | null} failure
 * @property {boolean} locked
 * @property {number} expected
 * @property {number} arrived
 * @property {string[]} skipped
 * @property {number} skipped_count
 * @property {number} total
 * @property {number} left
 * @property {number} failed
 * @property {Failure[]} failures
 * @property {number | null} seconds
 * @property {number | null} learning
 * @property {number | null} learning_seconds
 * @property {Learned | null} learned
 * @property {PageSummary[] | null} pages
 * @property {boolean} undo
 * @property {boolean} redo
 */

/**
 * @typedef {object} JobList
 * @property {JobStatus[]} jobs
 * @property {number} limit
 */

/**
 * @typedef {object} Saved
 * @property {number} before
 * @property {number} version
 * @property {string | null} notice
 */

/**
 * @typedef {object} Place
 * @property {Points} outline
 * @property {Points} baseline
 */

/**
 * @typedef {object} WordView
 * @property {string} text
 * @property {number} confidence
 * @property {boolean} doubtful
 */

/**
 * @typedef {object} LineView
 * @property {number} index
 * @property {Place} place
 * @property {Place} shape
 * @property {number} size
 * @property {boolean} left_to_right
 * @property {WordView[]} words
 * @property {string} state
 */

/**
 * @typedef {object} CellView
 * @property {number} row
 * @property {number} column
 * @property {number} row_span
 * @property {number} column_span
 * @property {Place} place
 * @property {Points} shape
 * @property {LineView[]} lines
 * @property {string} typed
 */

/**
 * @typedef {object} BlockView
 * @property {number} index
 * @property {string} role
 * @property {number} level
 * @property {Place} place
 * @property {Points} shape
 * @property {LineView[]} lines
 * @property {CellView[]} cells
 */

/**
 * @typedef {object} Picture
 * @property {string} address
 * @property {number} width
 * @property {number} height
 * @property {number[]} matrix
 */

/**
 * @typedef {object} Canvas
 * @property {number} width
 * @property {number} height
 * @property {Picture[]} pictures
 */

/**
 * @typedef {object} PageView
 * @property {number} number
 * @property {number} version
 * @property {string | null} language
 * @property {string[]} warnings
 * @property {Canvas} view
 * @property {Canvas} photo
 * @property {Points} corners
 * @property {Points} gutter
 * @property {BlockView[]} blocks
 */

/**
 * @typedef {object} Run
 * @property {string} text
 * @property {boolean} bold
 * @property {boolean} italic
 * @property {boolean} underlined
 * @property {number} note
 * @property {string | null} picture
 * @property {number} width
 * @property {boolean} turn
 */

/**
 * @typedef {object} Passage
 * @property {string} role
 * @property {number} level
 * @property {string} marker
 * @property {string} align
 * @property {boolean} left_to_right
 * @property {Run[]} runs
 * @property {PassageCell[]} cells
 * @property {string | null} picture
 * @property {number} width
 * @property {number | null} block
 * @property {number} line
 */

/**
 * @typedef {object} PassageCell
 * @property {number} row
 * @property {number} column
 * @property {number} row_span
 * @property {number} column_span
 * @property {Passage} text
 */

/**
 * @typedef {object} Use
 * @property {number} block
 * @property {string} role
 * @property {number} level
 * @property {boolean} continues
 */

/**
 * @typedef {object} DocumentView
 * @property {number} version
 * @property {Passage[]} header
 * @property {Passage[]} body
 * @property {Passage[]} notes
 * @property {Passage[]} footer
 * @property {Use[]} uses
 */

/**
 * @typedef {object} Hit
 * @property {number} page
 * @property {number[]} lines
 */

/**
 * @typedef {object} Found
 * @property {number} count
 * @property {Hit[]} hits
 */

/**
 * @typedef {object} Sample
 * @property {number} page
 * @property {string} before
 * @property {string} after
 */

/**
 * @typedef {object} Preview
 * @property {number} count
 * @property {number} unread
 * @property {Sample[]} samples
 */

export {};
