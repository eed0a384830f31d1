// Package topology reads the tables of a routed network: where its links run, its demands and its nodes. Any bad row is
// an error, since without it the figures of every other link would be wrong.
package topology

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/dimension/dimension/scenarios/internal/fault"
)

// Names numbers the nodes or the risks. Case and stray spaces do not matter, and the first spelling is kept.
type Names struct {
	Spelt []string
	Lines []int // where each was first met

	byText map[string]int // as written, which spares folding a million times
	byKey  map[string]int
}

func isSpace(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

func tidy(text string) string { return strings.Join(strings.FieldsFunc(text, isSpace), " ") }

func keyOf(text string) string { return cases.Fold().String(norm.NFKC.String(tidy(text))) }

// Index looks a name up.
func (n *Names) Index(text string) (index int, found bool) {
	index, found = n.byText[text]
	if found {
		return index, true
	}
	index, found = n.byKey[keyOf(text)]
	if found {
		n.byText[strings.Clone(text)] = index
	}
	return index, found
}

func (n *Names) add(text string, line int) int {
	if index, found := n.Index(text); found {
		return index
	}
	if n.byKey == nil {
		n.byText, n.byKey = map[string]int{}, map[string]int{}
	}
	n.byKey[keyOf(text)] = len(n.Spelt)
	n.Spelt, n.Lines = append(n.Spelt, strings.Clone(tidy(text))), append(n.Lines, line)
	return len(n.Spelt) - 1
}

// node looks up a node that another table names.
func (n *Names) node(text string) (int, error) {
	index, found := n.Index(text)
	switch {
	case found:
		return index, nil
	case text == "":
		return 0, errors.New("a node is missing; name it, or remove the row")
	}
	fix := "add its links to the links table, or remove it here"
	if near := fault.Nearest(text, n.Spelt); near != "" {
		fix = fmt.Sprintf("did you mean %q?", near)
	}
	return 0, fmt.Errorf("no link has the node %q; %s", text, fix)
}

// twins lists the pairs of names that differ only in punctuation or accents, the earlier first.
func (n *Names) twins() (pairs [][2]int) {
	first := map[string]int{}
	for i, name := range n.Spelt {
		bare := skeleton(name)
		if earlier, found := first[bare]; found && bare != "" {
			pairs = append(pairs, [2]int{earlier, i})
			continue
		}
		first[bare] = i
	}
	return pairs
}

// skeleton keeps the letters and digits of a name, and a break between two numbers: r1-11 is not r11-1.
func skeleton(name string) string {
	var kept []rune
	parted := false
	for _, r := range norm.NFD.String(keyOf(name)) {
		switch {
		case unicode.IsDigit(r) && parted && len(kept) > 0 && unicode.IsDigit(kept[len(kept)-1]):
			kept = append(kept, ' ', r)
		case unicode.IsDigit(r) || unicode.IsLetter(r):
			kept = append(kept, r)
		default:
			parted = true
			continue
		}
		parted = false
	}
	return string(kept)
}
