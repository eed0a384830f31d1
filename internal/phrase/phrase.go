// Package phrase holds the pieces of text that messages and reports share.
package phrase

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dimension/dimension/internal/units"
)

// If returns the text if it is wanted, and otherwise nothing.
func If(wanted bool, text string) string {
	if wanted {
		return text
	}
	return ""
}

// Clipped cuts a text to the given number of characters, and marks the cut.
func Clipped(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

// MostListed is how many names a message gives.
const MostListed = 12

// Few lists the first names in quotes, and counts the rest: `"a", "b" and 3 more`.
func Few(names []string, conjunction string, quote func(string) string) string {
	shown := slices.Clone(names[:min(len(names), MostListed)])
	for i := range shown {
		shown[i] = quote(shown[i])
	}
	if len(names) > MostListed {
		shown = append(shown, fmt.Sprint(len(names)-MostListed, " more"))
	}
	return units.List(shown, conjunction)
}

// Quoted lists the first few names, each in quotes and of a readable length.
func Quoted(names []string, conjunction string) string {
	return Few(names, conjunction, func(name string) string { return strconv.Quote(Clipped(name, 80)) })
}

// Counted gives a number with its noun, whose plural ends in s.
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// Printable keeps a user's text on one line, and its control characters from steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
