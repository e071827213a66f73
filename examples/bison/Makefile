LEXBUILD ?= lexbuild
CFLAGS ?= -std=c99 -O2 -Wall -Wextra

calc: parser.c scanner.c
	$(CC) $(CFLAGS) -o $@ parser.c scanner.c

parser.c: calc.y
	bison -o $@ calc.y

scanner.c: tokens.txt
	$(LEXBUILD) gen tokens.txt --lang c -o $@
