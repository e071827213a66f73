/* Prints all that an action can observe. The buffer is tiny, so that every match outgrows it. */
import java.io.*;

class Base { static final int NEXT = 7; }

%%

%class Interface
%extends Base
%implements Cloneable
%implements Serializable
%final
%standalone
%line
%column
%char
%buffer 2
%state START
%xstate ACCEPT
%yylexthrow InterruptedException

%{
  private String greeting;

  private void show(String what) {
    System.out.println(what + " " + yytext().replaceAll("\\R", "/") + " " + yylength() + " in " + yystate()
        + " at " + yyline + ":" + yycolumn + ":" + yychar);
  }
%}

%init{
  greeting = "olá";
%init}

%eof{
  show("once");
%eof}

%eofval{
  show("end");
  return YYEOF;
%eofval}

%%

^ "#" .*            { show(greeting); continue; }
[a-z]+ / [a-z]* "!" { show("head"); return NEXT; }
[0-9]+ / "%"        { show("percent"); yybegin(ACCEPT); }
[0-9]+ "px"         { yypushback(2); show("size " + yycharat(0)); yybegin(START); }
<START> "px"        |
<ACCEPT> "%"        { show("unit"); yybegin(YYINITIAL); break; }
\U01F600+ | \R      { show("wide"); }
"quit"              { yyclose(); return NEXT; }
"again"             { yyreset(new StringReader("#reset\n1px quit unseen")); return NEXT; }
