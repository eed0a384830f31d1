package queue

import (
	"fmt"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func TestTabledTailsAreThoseOfTheChain(t *testing.T) {
	for share, table := range plainTails {
		for y := 1e-6; y < table.end(); y = min(4*y, y+0.23) {
			s := plainAt(y)
			check.Close(t, fmt.Sprint("share ", share, ", y ", y), s.TailTransferTime(share), s.followedTail(share),
				1e-10)
		}
	}
}
