/* Reading the ordinary lines of a file, which are nearly all of them. The text is UTF-8, and lines end in \n.
 *
 * A scan stops at the first line that is not plainly data. The readers in pederson/formats take that one, so they alone
 * know keywords, comments and faults.
 */
#pragma once
#include "numbers.h"

/* What a scan has found. Each array has `room` places, and a scan that fills one stops. */
typedef struct {
    Decimal *numbers;
    int32_t *lines; /* by number: how many lines of the scan came before its own */
    Text *words;
    size_t number_count, word_count, room;
} Scan;

/* How the lines are to be read. All but `read_line` is for CSV. */
typedef struct Syntax Syntax;
struct Syntax {
    int (*read_line)(Text line, const Syntax *, Scan *); /* false if it declines the line */
    char separator, decimal_mark;
    Text columns;
};

INLINE int scan_add_number(Scan *scan, Decimal number) {
    if (scan->number_count == scan->room) return 0;
    scan->numbers[scan->number_count++] = number;
    return 1;
}

INLINE int scan_add_word(Scan *scan, Text word) {
    if (scan->word_count == scan->room) return 0;
    scan->words[scan->word_count++] = word;
    return 1;
}

INLINE int is_blank(char c) { return c == ' ' || c == '\t'; }

INLINE void skip_blanks(Text *text) {
    while (!text_is_empty(*text) && is_blank(*text->start)) text->start++;
}

/* Returns how many bytes were read: whole lines, each with its \n. */
static size_t scan_lines(Text text, const Syntax *syntax, Scan *scan) {
    const char *start = text.start, *end;
    for (int32_t line = 0; (end = memchr(start, '\n', text.end - start)); line++) {
        Scan before = *scan;
        Text filled = {start, end};
        skip_blanks(&filled);
        if (!text_is_empty(filled) && !syntax->read_line((Text){start, end}, syntax, scan)) {
            *scan = before;
            break;
        }
        for (size_t k = before.number_count; k < scan->number_count; k++) scan->lines[k] = line;
        start = end + 1;
    }
    return start - text.start;
}
