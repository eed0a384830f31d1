package scenarios

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
)

// An override is one --set.
type override struct {
	text   string
	used   bool
	missed []string // the elements that it could have named
}

var (
	keyPart  = regexp.MustCompile(`"[^"]*"|[^."]+`)
	bareWord = regexp.MustCompile(`[^\[\]{},=\s][^\[\]{},=]*=?`)
)

// parsePair reads KEY=VALUE. A value is text, unless it starts as a TOML list or table does.
func (l *loader) parsePair(pair string, p place) []setting {
	key, text, found := strings.Cut(pair, "=")
	var path []string
	for _, part := range keyPart.FindAllString(key, -1) {
		path = append(path, strings.Trim(part, `" `))
	}
	if !found || len(path) == 0 || len(key) > maxKeyBytes {
		l.faults.add(p, phrase.Clipped(pair, 80), "it is not KEY=VALUE", `write it as in traffic=80Mbps, with quotes around a value that has spaces`)
		return nil
	}
	text = strings.TrimSpace(text)
	if !strings.HasPrefix(text, "[") && !strings.HasPrefix(text, "{") {
		if len(text) > 1 && strings.Contains(`"'`, text[:1]) && text[0] == text[len(text)-1] {
			text = text[1 : len(text)-1]
		}
		return []setting{{path, value{text: text}, p}}
	}
	v, err := parseInline(text)
	if err != nil {
		l.faults.add(p, key, err.Error(), "")
		return nil
	}
	return flatten(nil, setting{path, v, p})
}

func flatten(settings []setting, s setting) []setting {
	if s.kind != tableValue || len(s.items) == 0 {
		return append(settings, s)
	}
	for i, name := range s.names {
		settings = flatten(settings, setting{append(slices.Clip(s.path), strings.Split(name, ".")...), s.items[i], s.at})
	}
	return settings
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

// overridesUnder returns the overrides whose keys start with one of the prefixes, without it.
func (l *loader) overridesUnder(prefixes ...string) (settings []setting) {
	for _, o := range l.overrides {
		settings = append(settings, l.overrideUnder(o, prefixes...)...)
	}
	return settings
}

func (l *loader) overrideUnder(o *override, prefixes ...string) []setting {
	for _, prefix := range prefixes {
		if rest, found := strings.CutPrefix(o.text, prefix); found {
			o.used = true
			return l.parsePair(rest, place{file: "--set", prefix: prefix})
		}
	}
	return nil
}

func (l *loader) overrideScenario(s *scenario) {
	for _, o := range l.overrides {
		if title, found := strings.CutPrefix(o.text, "title="); found {
			s.title, o.used = title, true
		}
	}
}

// overridesOf returns those that name the entry, and those that name nothing but a key that it can have.
func (l *loader) overridesOf(e *entry) (settings []setting) {
	kind := e.kind.String()
	for _, o := range l.overrides {
		key, _, _ := strings.Cut(o.text, "=")
		top, _, _ := strings.Cut(key, ".")
		switch {
		case top == kind:
			settings = append(settings, l.overrideUnder(o, kind+"."+e.name+".", kind+`."`+e.name+`".`)...)
			o.missed = append(o.missed, e.name)
		case top != "title" && !slices.Contains(topKeys, top) && !onlyForOther(e.kind, strings.TrimPrefix(key, "sweep.")):
			settings = append(settings, l.overrideUnder(o, "")...)
		}
	}
	// Of two overrides of one key, the later counts.
	slices.Reverse(settings)
	seen := map[string]bool{}
	settings = slices.DeleteFunc(settings, func(s setting) bool {
		repeated := seen[s.key()]
		seen[s.key()] = true
		return repeated
	})
	slices.Reverse(settings)
	return settings
}

func (l *loader) reportUnusedOverrides() {
	for _, o := range l.overrides {
		if o.used || l.faults.count() > 0 && len(l.study.Elements) == 0 {
			continue
		}
		key, _, _ := strings.Cut(o.text, "=")
		if parts := strings.Split(key, "."); len(parts) > 2 && len(o.missed) > 0 {
			l.faults.add(at("--set"), key, "there is no "+parts[0]+" named "+parts[1], suggest(parts[1], o.missed))
		} else {
			l.faults.add(at("--set"), key, "it applies to no link or cell", "write it as in link.NAME.traffic=80Mbps")
		}
	}
}
