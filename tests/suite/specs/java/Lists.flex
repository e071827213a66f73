/* The scanner of Lists.cup. */
import java_cup.runtime.Symbol;

%%

%class ListScanner
%public
%cupsym Kinds
%cup
%line
%column
%xstate TEXT, NOTE

%{
  private final StringBuilder text = new StringBuilder();
  private int depth;

  private Symbol token(int kind, Object value) {
    return new Symbol(kind, yyline + 1, yycolumn + 1, value);
  }
%}

%%

"["                 { return token(Kinds.OPEN, null); }
"]"                 { return token(Kinds.CLOSE, null); }
[:letter:]+         { return token(yytext().equals("nil") ? Kinds.NIL : Kinds.ATOM, yytext()); }
\"                  { text.setLength(0); yybegin(TEXT); }
"(*"                { depth = 1; yybegin(NOTE); }
\s+                 { }

<TEXT> {
  \"                { yybegin(YYINITIAL); return token(Kinds.ATOM, "«" + text + "»"); }
  \\ [^]            { text.append(yytext().substring(1)); }
  [^\"\\]+          { text.append(yytext()); }
}

<NOTE> {
  "(*"              { depth++; }
  "*)"              { if (--depth == 0) yybegin(YYINITIAL); }
  [^]               { }
}
