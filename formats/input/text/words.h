// The words of a label or a unit.
#pragma once

#include "formats/input/text/span.h"

enum { MAX_WORDS = 16, MAX_WORD = 24 };

// In lower case, cut at punctuation and where a capital follows two small letters.
typedef struct {
    int count;
    int outside;      // how many precede the first bracket
    int before_slash; // and the first bracket or slash
    char word[MAX_WORDS][MAX_WORD];
} Words;

Words words_split(Span text);

// In these, a list has a blank before and after every word.
bool word_is_among(const char *word, const char *list);
bool words_has_any(const Words *words, const char *list);
// The first of the lists that has the word, or 0. A list may be NULL.
int word_find(const char *word, const char *const lists[], int count);
