// The test puts the headers of its scanners above this, and their list in place of the last macro.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The text has no NUL after it, so that the sanitizer sees any read past its end.
static char *read_exactly(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    fseek(file, 0, SEEK_END);
    *length = (size_t)ftell(file);
    rewind(file);
    char *text = malloc(*length);
    if (fread(text, 1, *length, file) != *length) abort();
    fclose(file);
    return text;
}

#define SCANNER(n)                                                                               \
    if (atoi(argv[1]) == n) {                                                                    \
        int main_##n(int, char **);                                                              \
        if (strcmp(argv[2], "main") == 0) return main_##n(argc - 2, argv + 2);                   \
        for (int index = 3; index < argc; index++) {                                             \
            size_t length;                                                                       \
            char *text = read_exactly(argv[index], &length);                                     \
            S##n##_scanner scanner;                                                              \
            S##n##_token token;                                                                  \
            for (S##n##_init(&scanner, text, length); S##n##_next(&scanner, &token);)            \
                printf("%d %zu %zu %zu\n", token.kind, token.line, token.column, token.length);  \
            puts(S##n##_next(&scanner, &token) ? "more" : scanner.stopped ? "stopped" : "ended"); \
            S##n##_free(&scanner);                                                               \
            free(text);                                                                          \
        }                                                                                        \
    }

int main(int argc, char **argv) {
    SCANNERS
    return 0;
}
