/* Prints the value of each expression in its argument: ./calc "1 + 2 * 3; (1 + 2) * 3;" */

%code requires {
#define LEX_HEADER_ONLY
#include "scanner.c"
}

%code {
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int yylex(YYSTYPE *value, YYLTYPE *place, lex_scanner *scanner);
static void yyerror(YYLTYPE *place, lex_scanner *scanner, const char *message);
}

%define api.pure full
%define api.value.type {double}
%locations
%param {lex_scanner *scanner}

%token NUMBER 258
%left '+' '-'
%left '*' '/'

%%

program : %empty
        | program value ';' { printf("%g\n", $2); }
        ;
value   : NUMBER
        | value '+' value   { $$ = $1 + $3; }
        | value '-' value   { $$ = $1 - $3; }
        | value '*' value   { $$ = $1 * $3; }
        | value '/' value   { $$ = $1 / $3; }
        | '(' value ')'     { $$ = $2; }
        ;

%%

static int yylex(YYSTYPE *value, YYLTYPE *place, lex_scanner *scanner) {
    lex_token token;
    if (!lex_next(scanner, &token)) return YYEOF;
    place->first_line = (int)token.line;
    place->first_column = (int)token.column;
    if (token.kind == LEX_NUMBER) *value = strtod(token.lexeme, NULL);
    return token.kind == LEX_ERROR ? YYUNDEF : (int)token.kind;
}

static void yyerror(YYLTYPE *place, lex_scanner *scanner, const char *message) {
    (void)scanner;
    fprintf(stderr, "%d:%d: %s\n", place->first_line, place->first_column, message);
}

int main(int argc, char **argv) {
    const char *text = argc > 1 ? argv[1] : "";
    lex_scanner scanner;
    lex_init(&scanner, text, strlen(text));
    int status = yyparse(&scanner);
    lex_free(&scanner);
    return status;
}
