%option noyywrap nounput noinput never-interactive 8bit
%{
@HARNESS@

#define YY_DECL static uint64_t scan_buffer(char *text)
#define TOKEN(class) EMIT(class, yytext - text, yytext - text + yyleng)
%}
%%
    uint64_t checksum = 0;
@RULES@
.|\n { TOKEN(0); }
<<EOF>> { return checksum; }
%%
static uint64_t scan(char *text, size_t length) {
    YY_BUFFER_STATE buffer = yy_scan_buffer(text, length + 2);
    uint64_t checksum = scan_buffer(text);
    yy_delete_buffer(buffer);
    return checksum;
}
