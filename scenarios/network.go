package scenarios

import (
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/expand"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// networkElements are the links of a network, which it adds to the study.
func (l *loader) networkElements(entry *layer.Entry) (elements []*planner.Element) {
	if !entry.Sound() {
		return nil
	}
	x := expand.ReadNetwork(entry, l.files, l.faults)
	if x == nil {
		return nil
	}
	n := l.binder.Network(entry, x)
	if n == nil {
		return nil
	}
	l.study.Networks = append(l.study.Networks, n)
	reportSearch := l.readSearch(entry, n)
	l.networks[n] = func(err error) {
		if !reportSearch(err) {
			l.binder.ReportRouting(entry, x, n, err)
		}
	}
	for _, link := range n.Links {
		if l.hours != nil {
			l.timed[link.Element] = x.Traffic.Statistic != nil
		}
		elements = append(elements, link.Element)
	}
	return elements
}
