package table

import "time"

// A Scan yields the rows of a table from the first, each time that it is called, until yield returns false. It may
// reuse the cells. An error about one line comes from Faultf.
type Scan func(yield func(line int, cells []Cell) bool) error

// A madeFormat is a table whose rows a reader makes out of something else.
type madeFormat struct {
	rows        Scan
	description func() string
}

func (m madeFormat) scan(yield func(line int, cells []Cell) bool) error { return m.rows(yield) }
func (m madeFormat) describe() string                                   { return m.description() }

// New makes a table of the rows that a reader finds in the content. Its header is set, and it may have no rows.
func (c *Content) New(headers []string, rows Scan) (*File, error) {
	return (&File{Name: c.Name, format: madeFormat{rows, c.describe}, omissions: c.omissions}).headed(headers)
}

// New makes a table of rows that come from no file.
func New(name, description string, headers []string, rows Scan) (*File, error) {
	made := madeFormat{rows, func() string { return description }}
	return (&File{Name: name, format: made, omissions: new(omissions)}).headed(headers)
}

// Reshaped makes a table of rows that a reader takes from this one's.
func (f *File) Reshaped(headers []string, rows Scan) (*File, error) {
	return (&File{Name: f.Name, format: madeFormat{rows, f.Format}, delimiter: f.delimiter, omissions: f.omissions}).headed(headers)
}

func (f *File) headed(headers []string) (*File, error) {
	for _, text := range headers {
		f.Headers = append(f.Headers, headerOf(text))
	}
	if len(headers) > maxColumns {
		return nil, Located(f.Name, tooManyColumns(0))
	}
	if err := f.readHead(); err != nil {
		return nil, err
	}
	return f, nil
}

// A Definition is what a file's format says of a column, in place of what its header seems to say.
type Definition struct {
	Unit    string        // of bare numbers
	Source  string        // who says so, as the subject of a sentence: "MRTG"
	Binary  bool          // kB, MB and so on go by 1024
	Decimal byte          // the decimal mark, if the format settles it
	Order   DateOrder     // likewise
	Late    time.Duration // how long after the start of its interval a time is
}

// Define records what the format says of a column, before it is read.
func (f *File) Define(column int, d Definition) {
	if f.defined == nil {
		f.defined = map[int]Definition{}
	}
	f.defined[column] = d
}
