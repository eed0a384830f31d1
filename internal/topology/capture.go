package topology

import (
	"iter"
	"regexp"
	"slices"
	"strings"
)

// A captureLine is a line of a terminal's log that is not blank, as the screen showed it.
type captureLine struct {
	number int
	indent int    // 0 if a pager has spoilt it
	text   string // without the spaces around it
}

var (
	escapes = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]|\x1b[=>]|[\x00\x07]`)
	pager   = regexp.MustCompile(`(?i)<?-{2,4} ?\(?more( \d+%)?\)? ?-{2,4}>?(\(\d+%\))?`)

	// prompt matches a command, which ends the output of the one before.
	prompt = regexp.MustCompile(`^[\w.:/@()~-]+[#>](\s*$|\s*[a-z])`)
)

const recapture = "capture it again after `terminal length 0`, or on Junos with `| no-more`"

// captureLines yields the lines of a router's output without the pager's prompts, and tells of a capture that may not be whole.
func (n *Network) captureLines(d document) iter.Seq[captureLine] {
	return func(yield func(captureLine) bool) {
		number, pages, endsInPager := 0, 0, false
		for text := range strings.Lines(d.text) {
			number++
			paged := strings.Contains(text, "--") && pager.MatchString(text)
			text = onScreen(text)
			if paged {
				text, pages, endsInPager = pager.ReplaceAllString(text, ""), pages+1, true
			}
			trimmed := strings.TrimSpace(text)
			if trimmed == "" {
				continue
			}
			endsInPager = false
			indent := strings.Index(text, trimmed)
			if paged {
				indent = 0
			}
			if !yield(captureLine{number, indent, trimmed}) {
				return
			}
		}
		if endsInPager {
			n.doubt("%s ends at a --More-- prompt, so it is cut short; "+recapture, d.name)
		} else if pages > 0 {
			n.warn("%s was paged with --More--, which can lose lines; to be sure, "+recapture, d.name)
		}
	}
}

// onScreen applies a line's backspaces, and drops the codes that steer a terminal.
func onScreen(text string) string {
	if !strings.ContainsAny(text, "\b\x1b\x00\x07") {
		return text
	}
	var screen []rune
	for _, r := range escapes.ReplaceAllString(text, "") {
		if r == '\b' {
			screen = screen[:max(len(screen)-1, 0)]
		} else {
			screen = append(screen, r)
		}
	}
	return string(screen)
}

func (l captureLine) isPrompt() bool {
	return strings.ContainsAny(l.text, "#>") && prompt.MatchString(l.text)
}

// cutAt reports whether a line that cannot be read is the file's last, and if so tells of it.
func (n *Network) cutAt(d document, l captureLine) bool {
	last := l.number > strings.Count(strings.TrimRight(d.text, " \t\n"), "\n")
	if last {
		n.doubt("%s is cut short in line %d; "+recapture, d.name, l.number)
	}
	return last
}

// warnIfCut tells of a metric that ends a file, with no end of line after it.
func (n *Network) warnIfCut(d document, l captureLine, metric string) {
	if strings.HasSuffix(l.text, metric) && strings.HasSuffix(d.text, l.text) && l.number > d.lineEnds {
		n.warn("%s ends in the metric %s, with no end of line; check that it has lost no digits", d.name, metric)
	}
}

func hasAnyPrefix(text string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(text, prefix) })
}

// firstWord is the text up to a space or a comma.
func firstWord(text string) string {
	text = strings.TrimSpace(text)
	if end := strings.IndexAny(text, " \t,"); end >= 0 {
		return text[:end]
	}
	return text
}

// wordAfter is the first word that follows the mark, or nothing.
func wordAfter(text, mark string) string {
	_, rest, _ := strings.Cut(text, mark)
	return firstWord(rest)
}
