package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dimension/dimension/internal/units"
)

// A Direction is the way that traffic flows through a port.
type Direction int

// The directions.
const (
	NoDirection Direction = iota
	In
	Out
)

// DirectionOf reads a word such as "inbound" or "TX".
func DirectionOf(word string) Direction {
	switch strings.ToLower(word) {
	case "in", "inbound", "incoming", "ingress", "input", "rx", "receive", "received", "recv", "rcvd", "download",
		"downstream", "eingehend", "entrante", "entrant", "entrada", "inkomend", "ingresso":
		return In
	case "out", "outbound", "outgoing", "egress", "output", "tx", "transmit", "transmitted", "trans", "sent", "send", "upload",
		"upstream", "ausgehend", "saliente", "sortant", "salida", "saída", "uitgaand", "uscita":
		return Out
	}
	return NoDirection
}

var (
	lastPart  = regexp.MustCompile(`^(.*?)[\s_:,./|–—-]*[(\[]?\b(\pL+)[)\]]?$`)
	firstPart = regexp.MustCompile(`^(\pL+)[\s_:,./|–—-]+(.*)$`)
)

// Direction splits a header such as "eth0 - Out (Mbit/s)" or "rx: eth0" into the link's name and the direction.
func (h Header) Direction() (rest string, d Direction) {
	subject := h.Subject()
	// Subject takes the "in" of "eth0 in Mbps" for part of the unit.
	if tail, found := strings.CutPrefix(strings.ToLower(string(h)), strings.ToLower(subject)); found && subject != "" {
		if words := strings.Fields(strings.ReplaceAll(tail, "_", " ")); len(words) > 1 && words[0] == "in" {
			if rest, d := Header(subject).Direction(); d != NoDirection {
				return rest, d
			}
			return subject, In
		}
	}
	spaced := strings.ReplaceAll(subject, "_", " ") // as long as the subject, so that places in it carry over
	if at := lastPart.FindStringSubmatchIndex(spaced); at != nil && DirectionOf(spaced[at[4]:at[5]]) != NoDirection {
		return subject[:at[3]], DirectionOf(spaced[at[4]:at[5]])
	}
	if parts := firstPart.FindStringSubmatch(subject); parts != nil && DirectionOf(parts[1]) != NoDirection {
		return parts[2], DirectionOf(parts[1])
	}
	return subject, NoDirection
}

// Words splits the header at spaces and marks, and where a capital starts a word: "rxBytesPerSec" has four.
func (h Header) Words() (words []string) {
	for part := range strings.FieldsFuncSeq(string(h), func(r rune) bool { return isBlank(r) || strings.ContainsRune(`_.,:;-()[]\`, r) }) {
		if at := gluedDirection.FindStringSubmatchIndex(part); at != nil && isUnit(part[at[3]:], units.Rate, units.Size) {
			words = append(words, part[:at[3]], part[at[3]:])
			continue
		}
		if at := gluedStatistic.FindStringSubmatchIndex(part); at != nil {
			words = append(words, part[:at[3]], part[at[3]:])
			continue
		}
		words = append(words, splitAtCapitals(part)...)
	}
	return words
}

// gluedDirection starts "rxkB/s" and "INMBPS", which no capital divides rightly.
var gluedDirection = regexp.MustCompile(`(?i)^(rx|tx|in|out|dl|ul)..`)

// gluedStatistic is a header such as "Averagebps".
var gluedStatistic = regexp.MustCompile(`^((?i:average|avg|mean|min|max|peak))[kKMG]?bps$`)

var identifierEnd = regexp.MustCompile(`(?i)(id|index)$`)

// IsIdentifier reports a header such as "itemid" or "ifIndex", whose numbers name things and measure nothing.
func (h Header) IsIdentifier() bool { return identifierEnd.MatchString(string(h)) }

func splitAtCapitals(word string) (words []string) {
	if isUnit(word, units.Rate, units.Size) {
		return []string{word}
	}
	runes, start := []rune(word), 0
	for i := 1; i < len(runes); i++ {
		before, rest := runes[i-1], string(runes[i:min(i+4, len(runes))])
		startsWord := !unicode.IsUpper(before) || i+1 < len(runes) && unicode.IsLower(runes[i+1])
		// In "readkB/s" and "WANKBytes" the letter before the B may be its prefix.
		mayBePrefix := strings.ContainsRune("KMGT", before) || strings.ContainsRune("kmgti", before) && rest != "Byte" && rest != "Bits"
		if unicode.IsUpper(runes[i]) && startsWord && before != '/' && (runes[i] != 'B' || !mayBePrefix) {
			words, start = append(words, string(runes[start:i])), i
		}
	}
	return append(words, string(runes[start:]))
}

var (
	mibCounter = regexp.MustCompile(`(?i)(?:^|[\s:._-])if(HC)?(?:In|Out)Octets(?:\.\d+)*$`)
	// A query names what it works on, which says nothing of the unit of its result.
	query = regexp.MustCompile(`[{*]|\w\(\w+(\(|\[[\d$])|(?i:rate|increase|derivative|difference|delta)\(`)
)

// CounterBits is the width of the SNMP counter that the header names: 64, 32, or 0 if it names none.
func (h Header) CounterBits() int {
	match := mibCounter.FindStringSubmatch(string(h))
	switch {
	case match == nil || rateWords.MatchString(string(h)):
		return 0
	case match[1] != "":
		return 64
	}
	return 32
}

// markedOff spells out a slash, and keeps a mark that parts a unit from a number before it, as in "(NIC 1)\Bytes/sec".
var markedOff = strings.NewReplacer("/", " per ", ")", " | ", "]", " | ", `\`, " | ", ": ", " | ", " - ", " | ")

// amongWords finds a unit of traffic anywhere in the header, as in "in_mbps_avg" and "Bytes Received/sec".
func (h Header) amongWords(of ...units.Dimension) string {
	if query.MatchString(string(h)) {
		return ""
	}
	words := Header(markedOff.Replace(string(h))).Words()
	for i := range words {
		if strings.EqualFold(words[i], "per") {
			words[i] = "per"
		}
	}
	var found []string
	for i := 0; i < len(words); i++ {
		unit, length := unitAt(words[i:])
		if length > 0 && (i == 0 || !isNumber(words[i-1])) { // "uplink 100 Mbps" describes the port
			found = append(found, unit)
		}
		i += max(length-1, 0)
	}
	if found = slices.Compact(found); len(found) != 1 {
		return ""
	}
	unit := found[0]
	if isUnit(unit, units.Size) {
		unit = withPeriod(unit, words)
	}
	if !isUnit(unit, of...) {
		return ""
	}
	return unit
}

func isNumber(word string) bool { return strings.Trim(word, "0123456789") == "" }

// unitAt returns the longest unit that the words start with, and how many they are.
func unitAt(words []string) (unit string, length int) {
	for length = min(len(words), 4); length > 0; length-- {
		unit = strings.Join(words[:length], " ")
		switch lower := strings.ToLower(unit); {
		case len(unit) < 2, lower == "ge", lower == "gbe", lower == "gige": // names of ports
		case lower == "pct", lower == "percent":
			return "%", length
		case isUnit(unit, units.Rate, units.Size):
			return strings.ReplaceAll(unit, " per ", "/"), length
		}
	}
	return "", 0
}

// withPeriod makes a rate of a size whose "per second" stands further on. It returns nothing if the words leave in
// doubt what the size is per.
func withPeriod(size string, words []string) string {
	for i, word := range words {
		switch lower := strings.ToLower(word); {
		case word == "per" && i+1 < len(words) && isUnit(size+"/"+words[i+1], units.Rate):
			return size + "/" + words[i+1]
		case lower == "sec" || lower == "second" || lower == "persec" || lower == "persecond" || lower == "ps" || word == "s":
			if i > 0 && isNumber(words[i-1]) {
				return ""
			}
			return size + "/s"
		case word == "per", rateWords.MatchString(word):
			return ""
		}
	}
	// Dashboards call a rate "bits in", and two letters can be a unit by chance, as the GB of "London GB 2" is.
	if lower := strings.ToLower(size); strings.Contains(lower, "bit") || len(size) == 2 && !volumeWords.MatchString(strings.Join(words, " ")) {
		return ""
	}
	return size
}

// plainWords also splits at a slash, for the direction in "Bytes Sent/sec".
func (h Header) plainWords() []string { return Header(strings.ReplaceAll(string(h), "/", " ")).Words() }

// HasDirection reports a word of direction anywhere in the header.
func (h Header) HasDirection() bool {
	return slices.ContainsFunc(h.plainWords(), func(word string) bool { return DirectionOf(word) != NoDirection })
}

var (
	byteWords    = regexp.MustCompile(`(?i)byte|octet`)
	bitWords     = regexp.MustCompile(`\b[kmg]?bits?\b`)
	summedWords  = regexp.MustCompile(`\b(volume|vol|sum|payload|delta)\b`)
	perSecond    = regexp.MustCompile(`\b(rate|speed|bandwidth|throughput|thp|per ?sec(ond)?)\b|/s(ec)?\b`)
	otherMeasure = regexp.MustCompile(`\b(erl|erlangs?|packets?|pkts?|pps|errors?|discards?)\b`)
	reducedWord  = regexp.MustCompile(`(^| )(avg|average|mean|median|max|maximum|minimum|p\d\d)( |$)`)
)

// Admits reports a unit of traffic that none of the header's words contradicts.
func (h Header) Admits(unit string) bool {
	if query.MatchString(string(h)) {
		return true
	}
	words := h.LowerWords()
	bytes, bits := byteWords.MatchString(words), bitWords.MatchString(words)
	summed, rate := summedWords.MatchString(words), perSecond.MatchString(words)
	inBytes := strings.Contains(unit, "B")
	switch {
	case otherMeasure.MatchString(words) && !bytes && !bits:
		return false
	case isUnit(unit, units.Share):
		return !bytes && !bits && !summed
	case bytes != bits && inBytes != bytes:
		return false
	}
	return summed == rate || isUnit(unit, units.Rate) == rate
}

// SaysSum reports a header such as "Sum" or "in_delta", whose values are no rates.
func (h Header) SaysSum() bool {
	words := h.LowerWords()
	return summedWords.MatchString(words) && !perSecond.MatchString(words) && !query.MatchString(string(h))
}

// SaysStatistic reports a header such as "Network Out (Avg)", whose values are each a mean or an extreme of several.
func (h Header) SaysStatistic() bool {
	return reducedWord.MatchString(h.LowerWords()) && !query.MatchString(string(h))
}

// SaysVolume reports a header whose words make a size the volume of a step, and not a rate cut short.
func (h Header) SaysVolume() bool { return volumeWords.MatchString(string(h)) }

// Opposite reports two headers that differ only in a word of direction, as "NetworkIn" and "NetworkOut" do.
func Opposite(a, b Header) bool { return opposite(a, b, DirectionOf) }

// DownAndUp is Opposite for the columns of an inventory, where "down" and "up" are directions too, and no states.
func DownAndUp(a, b Header) bool { return opposite(a, b, lineDirectionOf) }

func lineDirectionOf(word string) Direction {
	switch strings.ToLower(word) {
	case "down", "downlink", "dl", "ds":
		return In
	case "up", "uplink", "ul", "us":
		return Out
	}
	return DirectionOf(word)
}

// DirectionWord is the first word of direction in an inventory's header, in small letters, or nothing.
func (h Header) DirectionWord() string {
	for _, word := range h.plainWords() {
		if lineDirectionOf(word) != NoDirection {
			return strings.ToLower(word)
		}
	}
	return ""
}

func opposite(a, b Header, directionOf func(string) Direction) bool {
	first, second := a.plainWords(), b.plainWords()
	if len(first) != len(second) {
		return false
	}
	differences := 0
	for i := range first {
		if strings.EqualFold(first[i], second[i]) {
			continue
		}
		one, other := directionOf(first[i]), directionOf(second[i])
		if one == NoDirection || other == NoDirection || one == other {
			return false
		}
		differences++
	}
	return differences == 1
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

// Under writes the header as the last part of a key, as in where."Admin state".
func (h Header) Under(key string) string {
	if bareKey.MatchString(string(h)) {
		return key + "." + string(h)
	}
	return key + "." + strconv.Quote(string(h))
}
