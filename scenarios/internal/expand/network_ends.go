package expand

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
)

// An end is where on a link its traffic was counted. What goes out at one comes in at the other.
type end int

// In the order of preference.
const (
	fromEnd end = iota
	toEnd
	unknownEnd
)

// endOf knows a device by the node that its name starts with: "ams1-cr2.example.net" is at ams1, and "ams10" is not.
func (r *networkReader) endOf(link int, device string) end {
	row, nodes := r.Links.Rows[link], r.Links.Nodes.Spelt
	from, to := sharedStart(device, nodes[row.From]), sharedStart(device, nodes[row.To])
	switch {
	case from > to:
		return fromEnd
	case to > from:
		return toEnd
	}
	return unknownEnd
}

// sharedStart is the length of the node's name if the device's starts with it, and otherwise 0.
func sharedStart(device, node string) int {
	rest, found := strings.CutPrefix(series.LooseName(device), series.LooseName(node))
	next, _ := utf8.DecodeRuneInString(rest)
	if !found || unicode.IsLetter(next) || unicode.IsDigit(next) {
		return 0
	}
	return len(node)
}

// A port is a series whose name is that of a link and a device.
type port struct {
	*series.Series
	device string
	end    end
}

// chooseEnds leaves one series for each link that is named together with a device, and names it after the link alone.
// It returns those that were counted at the "to" end.
func (r *networkReader) chooseEnds(set *series.Set, export string) (reversed map[*series.Series]bool, err error) {
	reversed, spare := map[*series.Series]bool{}, map[*series.Series]bool{}
	r.placed = map[*series.Series]bool{}
	all := r.portsOfLinks(set)
	if r.file != nil {
		if all == nil {
			all = make([][]port, len(r.Rows))
		}
		if err := r.addDescribedPorts(all, set, export); err != nil {
			return nil, err
		}
	}
	for link, ports := range all {
		if len(ports) == 0 {
			continue
		}
		slices.SortStableFunc(ports, func(a, b port) int { return int(a.end - b.end) })
		if len(ports) > 1 && ports[0].end == ports[1].end {
			const format = "%s is measured at %q and at %q, and their names do not say which is at its from end, %s; " +
				"export one, or name the nodes as the devices' names start"
			from := r.Links.Nodes.Spelt[r.Links.Rows[link].From]
			cause := fmt.Sprintf(format, r.Rows[link].Name, ports[0].device, ports[1].device, from)
			return nil, &table.Error{Place: export, Cause: cause}
		}
		ports[0].Name, r.placed[ports[0].Series] = r.Rows[link].Name, true
		if ports[0].end == toEnd {
			reversed[ports[0].Series] = true
		}
		for _, p := range ports[1:] {
			spare[p.Series] = true
		}
	}
	set.Series = slices.DeleteFunc(set.Series, func(s *series.Series) bool { return spare[s] })
	if len(spare) > 0 {
		r.reader.Note(export, "of a link that is measured at both ends, only one counts: that at from, if it is known")
	}
	if len(reversed) > 0 {
		r.reader.Note(export, "in and out are swapped for "+phrase.Counted(len(reversed), "link")+" measured at the to end")
	}
	return reversed, nil
}

// portsOfLinks sorts the series by link, if measured.by has two columns of which either holds the links' names.
func (r *networkReader) portsOfLinks(set *series.Set) [][]port {
	if len(set.Spec().By) != 2 {
		return nil
	}
	links := make(map[string]int, len(r.Rows))
	for i, row := range r.Rows {
		links[series.LooseName(row.Name)] = i
	}
	ports := make([][]port, len(r.Rows))
	for _, s := range set.Series {
		if _, isWhole := links[series.LooseName(s.Name)]; isWhole {
			return nil
		}
		for i, part := range s.Parts {
			if link, found := links[series.LooseName(part)]; found {
				device := s.Parts[1-i]
				ports[link] = append(ports[link], port{s, device, r.endOf(link, device)})
				break
			}
		}
	}
	return ports
}

// doubtEnds tells of links that are taken as counted at the "from" end, though an unread column says otherwise.
func (r *networkReader) doubtEnds(found []*series.Series, export string) {
	var links []string
	column := ""
	for link, s := range found {
		if s == nil || s.Parts != nil || r.placed[s] {
			continue
		}
		if header, device := s.Device(); r.endOf(link, device) == toEnd {
			links, column = append(links, r.Rows[link].Name), header
		}
	}
	if links != nil {
		const format = "column %q puts the port of %s at the to end, so in and out are the wrong way round; add it to %s"
		r.doubt(export, fmt.Sprintf(format, column, phrase.Few(links, "and", strings.Clone), keys.MeasuredBy))
	}
}
