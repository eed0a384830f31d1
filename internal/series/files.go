package series

import "time"

// A fileWatch follows the step at which each file fills a track. Files of one link follow or repeat each other. Those of
// several links, polled seconds apart, interleave, and nothing else shows it where no column names the link.
type fileWatch struct {
	file, files int
	rhythm      rhythm
	finest      time.Duration // the least step that any one file keeps up
}

func (w *fileWatch) see(file int, nanos int64) {
	if file != w.file {
		w.file, w.rhythm = file, rhythm{last: nanos}
		w.files++
	}
	steady := w.rhythm.steady
	w.rhythm.beat(nanos)
	if gap := time.Duration(w.rhythm.gap); w.rhythm.steady > steady && (w.finest == 0 || gap < w.finest) {
		w.finest = gap
	}
}

// interleaved reports times, in order and without repeats, that are far closer together than those of any one file.
func (w *fileWatch) interleaved(nanos []int64) bool {
	if w.files < 2 || len(nanos) < fewSamples {
		return false
	}
	// Of any three interleaved times, the first and the last are one step apart at most, where they would be two.
	crowded := 0
	for i := 2; i < len(nanos); i++ {
		if 4*time.Duration(nanos[i]-nanos[i-2]) <= 5*w.finest {
			crowded++
		}
	}
	return 2*crowded > len(nanos)
}
