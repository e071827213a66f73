import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.function.Function;

/** Makes each scanner print a line of CLASS:hex and @place for each of the files 0, 1 and so on. */
abstract class Tape {
    static final int OTHER = 99, /* names */;

    abstract int yylex() throws IOException;

    abstract String yytext();

    abstract String place();

    static void scan(Function<Reader, Tape> scannerOf) throws IOException {
        for (int file = 0; file < /* texts */; file++) {
            Tape scanner = scannerOf.apply(new StringReader(Files.readString(Path.of("" + file))));
            StringBuilder line = new StringBuilder();
            for (int kind; (kind = scanner.yylex()) >= 0; ) {
                String hex = HexFormat.of().formatHex(scanner.yytext().getBytes(StandardCharsets.UTF_8));
                line.append(kind == OTHER ? "OTHER" : "T" + kind).append(":" + hex + " @" + scanner.place() + " ");
            }
            System.out.println(line);
        }
    }

    public static void main(String[] args) throws IOException {
        /* scans */
    }
}
