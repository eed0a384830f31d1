package scenarios

import (
	"fmt"
	"strings"
)

// The limits of a scenario. The TOML library has none, and deep or long keys make it run out of memory.
const (
	maxScenarioBytes = 8 << 20
	maxNesting       = 8
	maxKeyBytes      = 250
	maxKeyParts      = 12
	maxKeys          = 200_000
)

// checkBounds returns the first limit that the text passes, with its line.
func checkBounds(text string) (line int, cause string) {
	var depth, keys, dots, start int
	header := false
	for i := 0; i < len(text) && cause == ""; i++ {
		switch c := text[i]; c {
		case '#':
			i += lineLength(text[i:]) - 1
		case '"', '\'':
			i += stringLength(text[i:]) - 1
		case '.':
			if dots++; dots >= maxKeyParts {
				cause = fmt.Sprintf("a key has more than %d parts", maxKeyParts)
			}
		case '=', '[', '{', ']', '}', ',', '\n':
			before := strings.TrimSpace(text[start:i])
			if (c == '=' || c == ']' && header) && len(before) > maxKeyBytes {
				cause = fmt.Sprintf("a key is longer than %d bytes", maxKeyBytes)
			}
			switch c {
			case '=':
				if keys++; keys > maxKeys {
					cause = fmt.Sprintf("there are more than %d keys", maxKeys)
				}
			case '[', '{':
				if depth == 0 {
					header = start == 0 || text[start-1] == '\n'
				}
				if depth++; depth > maxNesting {
					cause = fmt.Sprintf("brackets are nested more than %d deep", maxNesting)
				}
			case ']', '}':
				depth = max(depth-1, 0)
			}
			dots, start = 0, i+1
		}
		if cause != "" {
			line = 1 + strings.Count(text[:i], "\n")
		}
	}
	return line, cause
}

func lineLength(text string) int {
	if end := strings.IndexByte(text, '\n'); end >= 0 {
		return end
	}
	return len(text)
}

// stringLength measures the TOML string that the text starts with, quotes and all.
func stringLength(text string) int {
	quote := text[:1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(text, triple) {
		quote = triple
	}
	for i := len(quote); i < len(text); i++ {
		switch {
		case text[i] == '\\' && quote[0] == '"':
			i++
		case text[i] == '\n' && len(quote) == 1:
			return i
		case strings.HasPrefix(text[i:], quote):
			for i += len(quote); len(quote) == 3 && i < len(text) && text[i] == quote[0]; i++ { // it may end in quotes of its own
			}
			return i
		}
	}
	return len(text)
}
