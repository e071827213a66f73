/* What a peer does with each token, and its main function. One of these is defined:
 *   CHECKSUM  times one scan of the file in memory, and prints the seconds and the checksum
 *   COUNT     prints what `lexbuild --format count` does
 *   JSONL     prints what `lexbuild --format jsonl` does, but for "state", which a peer has no number for
 */
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>

static const char *const names[] = {NAMES};
enum { CLASSES = sizeof names / sizeof *names };

/* `text` is followed by two NUL bytes. */
static uint64_t scan(char *text, size_t length);

#if defined CHECKSUM
#define EMIT(class, start, end) (checksum += (((uint64_t)(start) << 8) + (class)) * (uint64_t)(end))

#elif defined COUNT
static uint64_t counts[CLASSES];
#define EMIT(class, start, end) counts[class]++

#else
#define EMIT(class, start, end) print_token(class, text, start, end)

enum { SLOTS = 1 << 20 };
static struct { const char *lexeme; uint32_t length, index; } slots[SLOTS];

static uint32_t symbol_of(const char *lexeme, uint32_t length) {
    static uint32_t symbols;
    uint32_t hash = 2166136261u;
    for (uint32_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)lexeme[i]) * 16777619u;
    for (hash %= SLOTS; slots[hash].index; hash = (hash + 1) % SLOTS)
        if (slots[hash].length == length && !memcmp(slots[hash].lexeme, lexeme, length)) return slots[hash].index;
    slots[hash].lexeme = lexeme, slots[hash].length = length;
    return slots[hash].index = ++symbols;
}

static void print_token(int class, const char *text, size_t start, size_t end) {
    static size_t seen, line = 1, column = 1;
    static char escaped[1 << 16];
    for (; seen < start; seen++) {
        if (text[seen] == '\n') line++, column = 1;
        else column += (text[seen] & 0xC0) != 0x80;
    }
    char *out = escaped;
    for (size_t i = start; i < end && out < escaped + sizeof escaped - 3; i++) {
        char c = text[i];
        if (c == '"' || c == '\\' || c == '\n' || c == '\t') *out++ = '\\';
        *out++ = c == '\n' ? 'n' : c == '\t' ? 't' : c;
    }
    *out = 0;
#define FIELDS "{\"class\": \"%s\", \"lexeme\": \"%s\", \"line\": %zu, \"column\": %zu"
    if (class < FIRST_SYMBOL) printf(FIELDS "}\n", names[class], escaped, line, column);
    else printf(FIELDS ", \"symbol\": %u}\n", names[class], escaped, line, column, symbol_of(text + start, end - start));
}
#endif

/* Maps the file over zeroed memory, which is quicker than reading it and leaves NUL bytes after it. */
static char *map_file(const char *path, size_t *length) {
    struct stat status;
    int file = open(path, O_RDONLY);
    if (file < 0 || fstat(file, &status)) return NULL;
    *length = status.st_size;
    char *text = mmap(NULL, *length + 2, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (text == MAP_FAILED) return NULL;
    return mmap(text, *length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_FIXED, file, 0) == MAP_FAILED ? NULL : text;
}

int main(int count, char **arguments) {
    size_t length;
    char *text = count == 2 ? map_file(arguments[1], &length) : NULL;
    if (!text) return 2;
    static char buffer[1 << 16];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    scan(text, length);
#if defined CHECKSUM
    struct timespec before, after;
    clock_gettime(CLOCK_MONOTONIC, &before);
    uint64_t checksum = scan(text, length);
    clock_gettime(CLOCK_MONOTONIC, &after);
    printf("%.9f %llu\n", after.tv_sec - before.tv_sec + (after.tv_nsec - before.tv_nsec) / 1e9, (unsigned long long)checksum);
#elif defined COUNT
    for (int class = 1; class <= CLASSES; class++)
        if (counts[class % CLASSES]) printf("%s\t%llu\n", names[class % CLASSES], (unsigned long long)counts[class % CLASSES]);
#endif
    return 0;
}
