package parse

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/scenarios/internal/fault"
)

var (
	keyPart  = regexp.MustCompile(`"[^"]*"|[^."]+`)
	bareWord = regexp.MustCompile(`[^\[\]{},=\s][^\[\]{},=]*=?`)
)

// Pair reads KEY=VALUE. A value is text, unless it starts as a TOML list or table does.
func Pair(pair string, at fault.Place, faults *fault.List) []Setting {
	key, text, found := strings.Cut(pair, "=")
	s := Setting{At: at, Typed: true}
	for _, part := range keyPart.FindAllString(key, -1) {
		s.Path = append(s.Path, strings.Trim(part, `" `))
	}
	if !found || len(s.Path) == 0 || len(key) > maxKeyBytes {
		const fix = "write it as in traffic=80Mbps, with quotes around a value that has spaces"
		faults.Add(at, phrase.Clipped(pair, 80), "it is not KEY=VALUE", fix)
		return nil
	}
	text = strings.TrimSpace(text)
	if !strings.HasPrefix(text, "[") && !strings.HasPrefix(text, "{") {
		s.Text = unquoted(text)
		return []Setting{s}
	}
	var err error
	s.Value, err = Inline(text)
	if err != nil {
		faults.Add(at, key, err.Error(), "")
		return nil
	}
	return flatten(nil, s)
}

func unquoted(text string) string {
	if len(text) > 1 && strings.Contains(`"'`, text[:1]) && text[0] == text[len(text)-1] {
		return text[1 : len(text)-1]
	}
	return text
}

func flatten(settings []Setting, s Setting) []Setting {
	if s.Kind != Table || len(s.Items) == 0 {
		return append(settings, s)
	}
	for i, name := range s.Names {
		inner := s
		inner.Path, inner.Value = slices.Concat(s.Path, strings.Split(name, ".")), s.Items[i]
		settings = flatten(settings, inner)
	}
	return settings
}

// Inline reads a TOML list or table that stands alone.
func Inline(text string) (Value, error) {
	text = "v = " + quoteWords(text)
	if _, cause := checkBounds(text); cause != "" {
		return Value{}, errors.New(cause + ", which is the limit")
	}
	var decoded map[string]any
	if _, err := toml.Decode(text, &decoded); err != nil {
		const fix = `write it as in ["a", "b"] or {kind = "erlang", phases = 2}`
		return Value{}, errors.New("it is not a list or a table; " + fix)
	}
	return valueOf(decoded["v"]), nil
}

// quoteWords puts back the quotes that a shell has taken out of a list or table.
func quoteWords(text string) string {
	if strings.ContainsAny(text, `"'`) {
		return text
	}
	return bareWord.ReplaceAllStringFunc(text, func(word string) string {
		if strings.HasSuffix(word, "=") {
			return word
		}
		return strconv.Quote(strings.TrimSpace(word))
	})
}
