package table

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dimension/dimension/internal/charset"
)

// startBytes is how much of a file is there to recognise it by.
const startBytes = 64 << 10

// Content is what a file holds, unpacked and decoded. It can be read any number of times.
type Content struct {
	Name  string
	Start string // the first of the text; empty in a workbook

	source   io.ReaderAt
	size     int64
	packed   bool // by gzip
	zipped   bool
	encoding string

	*omissions
}

// unreadable lists the first bytes of files that are mistaken for tables, with what to do about each.
var unreadable = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "it is an old .xls workbook or has a password; save it as a plain .xlsx or as CSV"},
	{"RRD\x00", "it is a round-robin database; export its samples with rrdtool xport or rrdtool fetch"},
	{"%PDF-", "it is a PDF document; export the table as CSV or xlsx"},
	{"BZh91AY", "it is compressed with bzip2; unpack it, or use gzip"},
	{"\xfd7zXZ", "it is compressed with xz; unpack it, or use gzip"},
	{"\x28\xb5\x2f\xfd", "it is compressed with zstd; unpack it, or use gzip"},
	{"\x1f\x8b", "it is compressed twice; unpack it first"},
	{"PK\x03\x04", "it is a workbook or an archive inside gzip; unpack it first"},
}

// Unpack reads the start of a file.
func Unpack(source Source, name string) (*Content, error) {
	info, err := source.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil, &Error{Place: name, Cause: "it is not a plain file; name a CSV or xlsx file"}
	}
	magic := make([]byte, 4)
	source.ReadAt(magic, 0) // a shorter file is text
	c := &Content{Name: name, source: source, size: info.Size(), omissions: new(omissions)}
	c.packed = bytes.HasPrefix(magic, []byte("\x1f\x8b"))
	c.zipped = bytes.Equal(magic, []byte("PK\x03\x04"))
	if c.zipped {
		return c, nil
	}
	if err := c.readStart(); err != nil {
		return nil, Located(name, err)
	}
	return c, nil
}

func (c *Content) readStart() error {
	// The size that gzip records may be false, or the last bytes of a file cut short, so only unpacking proves it.
	if c.packed && c.recordedSize() > maxUnzipped {
		if _, err := io.Copy(io.Discard, c.unpacked()); err != nil {
			return err
		}
	}
	decoded, encoding := charset.NewReader(c.unpacked())
	start, err := io.ReadAll(io.LimitReader(decoded, startBytes))
	if err != nil {
		return err
	}
	for _, kind := range unreadable {
		if bytes.HasPrefix(start, []byte(kind.magic)) {
			return errors.New(kind.advice)
		}
	}
	if len(start) > 262 && string(start[257:262]) == "ustar" && start[99] == 0 {
		return errors.New("it is a tar archive; unpack it, and name the files in it")
	}
	c.Start, _ = charset.Repair(start)
	c.encoding = encoding
	return nil
}

func (c *Content) recordedSize() uint32 {
	trailer := make([]byte, 4)
	c.source.ReadAt(trailer, max(c.size-4, 0)) // a failed read comes again with the next
	return binary.LittleEndian.Uint32(trailer)
}

func (c *Content) unpacked() io.Reader {
	raw := io.NewSectionReader(c.source, 0, c.size)
	if !c.packed {
		return raw
	}
	r, err := gzip.NewReader(raw)
	return &gzipReader{reader: r, err: err}
}

// A gzipReader holds the unpacked bytes to their limit, and keeps a file that was cut short from passing for a whole one.
type gzipReader struct {
	reader *gzip.Reader
	count  int64
	err    error
}

func (g *gzipReader) Read(p []byte) (n int, err error) {
	if g.err == nil {
		n, g.err = g.reader.Read(p)
		g.count += int64(n)
	}
	switch {
	case g.count > maxUnzipped:
		return 0, errors.New("it unpacks to more than 1 GiB, which is the limit; unpack it first, or split it")
	case g.err != nil && g.err != io.EOF:
		return n, fmt.Errorf("the gzip file is damaged or cut short (%v); copy or download it again", g.err)
	}
	return n, g.err
}

// Reader returns the text from its beginning. Bytes of a legacy code page pass unchanged, for charset.Repair.
func (c *Content) Reader() io.Reader {
	decoded, _ := charset.NewReader(c.unpacked())
	return decoded
}

// Lines yields each line of the text with its number, without its end: LF, CRLF or a lone CR.
func (c *Content) Lines(yield func(line int, text string) bool) error {
	r, count := c.Reader(), 0
	buffer := make([]byte, 0, 64<<10)
	for {
		n, err := fill(r, buffer[len(buffer):cap(buffer)])
		buffer = buffer[:len(buffer)+n]
		if err != nil && err != io.EOF {
			return err
		}
		whole := len(buffer)
		if err == nil {
			whole = wholeLines(buffer)
		}
		if whole == 0 && len(buffer) >= maxLine {
			return Faultf(count+1, "the row is longer than 1 MiB, which is the limit; check that this is the right file")
		}
		// One string for many lines spares an allocation for each.
		block, legacy := charset.Repair(buffer[:whole])
		if legacy {
			c.encoding = charset.Legacy
		}
		for loneCR := hasLoneCR(block); block != ""; {
			var text string
			text, block = cutLine(block, loneCR)
			count++
			if count > maxRows {
				return errTooManyRows
			}
			if !yield(count, text) {
				return nil
			}
		}
		if err == io.EOF {
			return nil
		}
		buffer = append(buffer[:0], buffer[whole:]...)
		if len(buffer) == cap(buffer) {
			buffer = append(make([]byte, 0, 2*len(buffer)), buffer...)
		}
	}
}

// fill is io.ReadFull with the reader's own error.
func fill(r io.Reader, p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = r.Read(p[n:])
		n += more
	}
	return n, err
}

// wholeLines is the length of the lines whose ends are surely complete: an LF may yet follow the last CRs.
func wholeLines(text []byte) int {
	if end := bytes.LastIndexByte(text, '\n'); end >= 0 {
		return end + 1
	}
	return bytes.LastIndexByte(bytes.TrimRight(text, "\r"), '\r') + 1
}

func hasLoneCR(text string) bool {
	all := strings.Count(text, "\r")
	return all > 0 && all != strings.Count(text, "\r\n")
}

func cutLine(text string, loneCR bool) (line, rest string) {
	if !loneCR {
		line, rest, _ = strings.Cut(text, "\n")
		return strings.TrimSuffix(line, "\r"), rest
	}
	end := strings.IndexAny(text, "\r\n")
	if end < 0 {
		return text, ""
	}
	for _, ending := range []string{"\r\n", "\r\r\n"} { // the second from a program that added a CR to each CRLF
		if strings.HasPrefix(text[end:], ending) {
			return text[:end], text[end+len(ending):]
		}
	}
	return text[:end], text[end+1:]
}

func (c *Content) describe() string {
	if c.packed {
		return c.encoding + " text in gzip"
	}
	return c.encoding + " text"
}

// Table reads the first rows. A sheet is needed only in a workbook that has several with data.
func (c *Content) Table(sheet string) (*File, error) {
	f := &File{Name: c.Name, omissions: c.omissions}
	var err error
	switch {
	case c.zipped:
		f.format, err = openWorkbook(c.source, c.size, sheet)
	case isMarkup(c.Start):
		f.format, err = openPage(c, sheet)
	default:
		f.format, f.delimiter, err = openText(c)
	}
	if err != nil {
		return nil, Located(c.Name, err)
	}
	if err := f.readHead(); err != nil {
		return nil, err
	}
	if len(f.Head) == 0 {
		return nil, f.Errorf(0, "it is empty; export it again")
	}
	return f, nil
}
