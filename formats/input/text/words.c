#include "formats/input/text/words.h"

#include <stdio.h>

bool word_is_among(const char *word, const char *list)
{
    char padded[MAX_WORD + 2];
    snprintf(padded, sizeof padded, " %.*s ", MAX_WORD - 1, word);
    return list && strstr(list, padded);
}

static bool is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

static bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

Words words_split(Span text)
{
    Words words = {.outside = MAX_WORDS, .before_slash = MAX_WORDS};
    int length = 0;
    for (const char *at = text.start; at < text.end; at++) {
        const bool in_word = is_lower(*at) || is_upper(*at) || is_digit(*at) || *at & 0x80;
        const bool hump = length > 1 && is_upper(*at) && is_lower(at[-1]) && is_lower(at[-2]);
        const bool changes_script = length > 0 && (*at ^ at[-1]) & 0x80;
        if (*at == '(' || *at == '[')
            words.outside = MIN(words.outside, words.count);
        if (*at == '/')
            words.before_slash = MIN(words.before_slash, words.count);
        if (!in_word || hump || changes_script)
            length = 0;
        if (!in_word || (length == 0 && words.count == MAX_WORDS))
            continue;
        words.count += length == 0;
        if (length < MAX_WORD - 1)
            words.word[words.count - 1][length++] = (char)(is_upper(*at) ? *at - 'A' + 'a' : *at);
    }
    words.outside = MIN(words.outside, words.count);
    words.before_slash = MIN(words.before_slash, words.outside);
    return words;
}

int word_find(const char *word, const char *const lists[], int count)
{
    for (int l = 0; l < count; l++)
        if (word_is_among(word, lists[l]))
            return l;
    return 0;
}

bool words_has_any(const Words *words, const char *list)
{
    for (int w = 0; w < words->count; w++)
        if (word_is_among(words->word[w], list))
            return true;
    return false;
}
