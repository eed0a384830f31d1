package parse

import (
	"fmt"
	"strings"
)

// The limits of a scenario. The TOML library has none, and deep or long keys make it run out of memory.
const (
	MaxBytes    = 8 << 20
	MaxKeys     = 200_000
	maxNesting  = 8
	maxKeyBytes = 250
	maxKeyParts = 12
)

// checkBounds returns the first limit that the text passes, with its line.
func checkBounds(text string) (line int, cause string) {
	scan := boundsScan{text: text}
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '#':
			i += lineLength(text[i:]) - 1
		case '"', '\'':
			i += stringLength(text[i:]) - 1
		case '.':
			cause = scan.dot()
		case '=', '[', '{', ']', '}', ',', '\n':
			cause = scan.punctuation(i)
		}
		if cause != "" {
			return 1 + strings.Count(text[:i], "\n"), cause
		}
	}
	return 0, ""
}

// A boundsScan counts what lies outside strings and comments.
type boundsScan struct {
	text        string
	depth, keys int
	start, dots int // of the word since the last punctuation
	inHeading   bool
}

func (s *boundsScan) dot() (cause string) {
	s.dots++
	if s.dots >= maxKeyParts {
		return fmt.Sprintf("a key has more than %d parts", maxKeyParts)
	}
	return ""
}

func (s *boundsScan) punctuation(at int) (cause string) {
	mark, word := s.text[at], strings.TrimSpace(s.text[s.start:at])
	endsKey := mark == '=' || mark == ']' && s.inHeading
	switch mark {
	case '=':
		s.keys++
	case '[', '{':
		if s.depth == 0 {
			s.inHeading = s.start == 0 || s.text[s.start-1] == '\n'
		}
		s.depth++
	case ']', '}':
		s.depth = max(s.depth-1, 0)
	}
	s.start, s.dots = at+1, 0
	switch {
	case s.keys > MaxKeys:
		return fmt.Sprintf("there are more than %d keys", MaxKeys)
	case s.depth > maxNesting:
		return fmt.Sprintf("brackets are nested more than %d deep", maxNesting)
	case endsKey && len(word) > maxKeyBytes:
		return fmt.Sprintf("a key is longer than %d bytes", maxKeyBytes)
	}
	return ""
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
			end := i + len(quote)
			for len(quote) == 3 && end < len(text) && text[end] == quote[0] { // it may end in quotes of its own
				end++
			}
			return end
		}
	}
	return len(text)
}
