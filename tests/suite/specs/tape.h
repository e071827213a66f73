/* Makes a flex scanner print a line of CLASS:hex for each of the files 0, 1 and so on. */
#include <stdio.h>

enum { NO_MATCH = 1, /* names */ };

#define ECHO return NO_MATCH

/* Says where a match ends inside a character. The byte after it is held aside while an action runs. */
#define CHECK_CUT if ((yy_hold_char & 0xC0) == 0x80) printf("cut ");
#define YY_BREAK CHECK_CUT break;

#define SCAN_FUNCTION                                                    \
    void PREFIX(scan)(int files) {                                       \
        for (int file = 0; file < files; file++) {                       \
            char name[16];                                               \
            sprintf(name, "%d", file);                                   \
            yyin = fopen(name, "rb");                                    \
            for (int kind; (kind = yylex()) != 0; putchar(' ')) {        \
                CHECK_CUT                                                \
                printf(kind == NO_MATCH ? "<error>:" : "T%d:", kind - T0); \
                for (int at = 0; at < yyleng; at++) printf("%02x", yytext[at] & 0xFF); \
            }                                                            \
            putchar('\n');                                               \
            fclose(yyin);                                                \
            yylex_destroy();                                             \
        }                                                                \
    }
