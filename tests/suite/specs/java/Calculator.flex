/* The scanner of a calculator that descends recursively. It returns nothing, and leaves its token in a field. */
%%

%class CalculatorScanner
%function advance
%type void
%line

Digits = [0-9]+

%%

{Digits}        { Calculator.value = Integer.parseInt(yytext()); Calculator.token = Calculator.NUMBER; return; }
[-+*/();]       { Calculator.token = yycharat(0); return; }
\s              { }
<<EOF>>         { Calculator.token = 0; return; }
[^]             { System.out.println("line " + (yyline + 1) + ": stray " + yytext()); }
