/* The lines of a CSV table whose columns are known. */
#pragma once
#include "scan.h"

/* What a column holds, by the letters of formats/csv_scan.py. Cells beyond the last column are empty. */
enum {
    COEFFICIENT = 'c', /* a number, or nothing for zero */
    NUMBER = 'n',
    RELATION = 'r', /* kept as a word, for Python to look up */
    WORD = 'w',     /* starts with a letter, or is empty; kept as a word */
    LABEL = 'l',    /* starts with a letter or a digit; kept as a word */
    NOTHING = ' ',
};

enum { LONGEST_CELL = 1000 };

/* Also the first byte of Latin, Greek, Cyrillic and Chinese letters, where Unicode has no digits and no blanks. */
INLINE int starts_letter(unsigned char c) {
    int is_ascii_letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
    return is_ascii_letter || (c >= 0xC3 && c <= 0xD7) || (c >= 0xE4 && c <= 0xE9);
}

/* Take a cell and the separator after it. The cell comes without its quotes, and without blanks at its ends. */
INLINE int csv_take_cell(Text *line, char separator, Text *cell) {
    while (text_take(line, ' ')) continue;
    int is_quoted = text_take(line, '"');
    const char *end = memchr(line->start, is_quoted ? '"' : separator, line->end - line->start);
    if (is_quoted && !end) return 0;
    *cell = (Text){line->start, end ? end : line->end};
    line->start = cell->end + is_quoted;
    if (cell->end - cell->start > LONGEST_CELL) return 0;
    skip_blanks(cell);
    while (!text_is_empty(*cell) && is_blank(cell->end[-1])) cell->end--;
    return text_is_empty(*line) || text_take(line, separator);
}

/* The keys of RELATIONS in formats/csv_cells.py, and other ways to type them. */
INLINE int is_relation(Text cell) {
    static const char *const relations[] = {"<=", ">=", "=", "==", "=<", "=>", "'=", "\u2264", "\u2265"};
    size_t length = cell.end - cell.start;
    for (size_t k = 0; k < sizeof relations / sizeof *relations; k++)
        if (strlen(relations[k]) == length && memcmp(relations[k], cell.start, length) == 0) return 1;
    return 0;
}

INLINE int csv_add_cell(Text cell, char kind, char decimal_mark, Scan *scan) {
    Decimal number = {0};
    if (text_is_empty(cell))
        return kind == COEFFICIENT ? scan_add_number(scan, number)
               : kind == WORD      ? scan_add_word(scan, cell)
                                   : kind == NOTHING;
    switch (kind) {
        case COEFFICIENT:
        case NUMBER:
            return text_take_number(&cell, decimal_mark, &number) && text_is_empty(cell) &&
                   scan_add_number(scan, number);
        case RELATION:
            return is_relation(cell) && scan_add_word(scan, cell);
        case WORD:
            return starts_letter(*cell.start) && scan_add_word(scan, cell);
        case LABEL:
            return (starts_letter(*cell.start) || is_digit(*cell.start)) && scan_add_word(scan, cell);
        default:
            return 0;
    }
}

static int read_csv_line(Text line, const Syntax *syntax, Scan *scan) {
    Text cell, columns = syntax->columns;
    while (!text_is_empty(line) || !text_is_empty(columns)) {
        char kind = text_is_empty(columns) ? NOTHING : *columns.start++;
        if (!csv_take_cell(&line, syntax->separator, &cell) || !csv_add_cell(cell, kind, syntax->decimal_mark, scan))
            return 0;
    }
    return 1;
}
