// The test makes a copy of this for each scanner, and fills in the names in capitals.

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

final class Driver {
    public static void main(String[] arguments) throws java.io.IOException {
        String[] files = Arrays.copyOfRange(arguments, 1, arguments.length);
        if (arguments[0].equals("main")) {
            RUN_MAIN;
        }
        var tape = new StringBuilder();
        for (String file : files) {
            var scanner = new SCANNER(Files.readString(Path.of(file)));
            for (var token = scanner.next(); token != null; token = scanner.next()) {
                tape.append(token.kind().code()).append(' ').append(token.line()).append(' ').append(token.column());
                tape.append(' ').append(token.lexeme().getBytes(StandardCharsets.UTF_8).length).append('\n');
            }
            tape.append(scanner.next() != null ? "more\n" : scanner.stopped() != null ? "stopped\n" : "ended\n");
        }
        System.out.print(tape);
    }
}
