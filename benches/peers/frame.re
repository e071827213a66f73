@HARNESS@

#define TOKEN(class) EMIT(class, start - (unsigned char *)text, cursor - (unsigned char *)text)

/* A NUL byte ends the text, which spares re2c every bounds check. */
__attribute__((noinline)) static uint64_t scan(char *text, size_t length) {
    uint64_t checksum = 0;
    unsigned char *cursor = (unsigned char *)text, *marker;
    for (;;) {
        unsigned char *start = cursor;
/*!re2c
re2c:define:YYCTYPE = "unsigned char";
re2c:define:YYCURSOR = cursor;
re2c:define:YYMARKER = marker;
re2c:yyfill:enable = 0;
"\x00" { __asm__ volatile("" ::: "memory"); return checksum; }
@RULES@
* { TOKEN(0); continue; }
*/
    }
}
