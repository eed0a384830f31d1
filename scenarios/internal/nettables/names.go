// Package nettables reads the tables of a routed network: where its links run, its demands and its nodes. Any bad row is
// an error, since without it the figures of every other link would be wrong.
package nettables

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/dimension/dimension/internal/topology"

	"golang.org/x/text/unicode/norm"

	"github.com/dimension/dimension/scenarios/internal/fault"
)

// Names numbers the nodes or the risks. Case and stray spaces do not matter, and the first spelling is kept.
type Names struct {
	Spelt []string
	Lines []int // where each was first met

	byText map[string]int // as written, which spares folding a million times
	byKey  map[string]int

	reserved map[string]string // by key: the spelling of nodes that no link reaches
}

// Reserve makes known some nodes that no link may reach. One gets its number only when it is looked up.
func (n *Names) Reserve(names ...string) {
	if n.reserved == nil {
		n.reserved = map[string]string{}
	}
	for _, name := range names {
		if _, numbered := n.byKey[topology.Key(name)]; !numbered {
			n.reserved[topology.Key(name)] = name
		}
	}
}

func (n *Names) isReserved(text string) bool { return n.reserved[topology.Key(text)] != "" }

// Index looks a name up.
func (n *Names) Index(text string) (index int, found bool) {
	index, found = n.byText[text]
	if found {
		return index, true
	}
	key := topology.Key(text)
	if name := n.reserved[key]; name != "" {
		delete(n.reserved, key)
		n.add(name, 0)
	}
	index, found = n.byKey[key]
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
	n.byKey[topology.Key(text)] = len(n.Spelt)
	n.Spelt, n.Lines = append(n.Spelt, strings.Clone(topology.Tidy(text))), append(n.Lines, line)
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
	for _, r := range norm.NFD.String(topology.Key(name)) {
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
