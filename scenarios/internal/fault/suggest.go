package fault

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

// Nearest returns the name that the word is probably a slip for, or "".
func Nearest(word string, names []string) (best string) {
	word = table.Fold(word)
	least := 2 + len(word)/4
	for _, name := range names {
		folded := table.Fold(name)
		distance := levenshtein.ComputeDistance(word, folded)
		if distance > 1 && strings.HasSuffix(folded, " "+word) { // "blocking" for "target.blocking"
			distance = 1
		}
		if distance < least {
			best, least = name, distance
		}
	}
	return best
}

// Suggest is the fix for a word that is not one of the names.
func Suggest(word string, names []string) string {
	if name := Nearest(word, names); name != "" {
		return fmt.Sprintf("did you mean %q?", name)
	}
	return "choose from " + phrase.Quoted(names, "or")
}
