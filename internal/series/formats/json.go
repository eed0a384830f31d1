package formats

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

var jsonStart = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{]|\{\s*about:)`)

func isJSON(c *table.Content) bool { return jsonStart.MatchString(c.Start) }

// isJSONWith recognises JSON that has one of the keys near its start.
func isJSONWith(keys ...string) func(*table.Content) bool {
	return func(c *table.Content) bool {
		return isJSON(c) && slices.ContainsFunc(keys, func(key string) bool { return strings.Contains(c.Start, `"`+key+`"`) })
	}
}

func refuseJSON(c *table.Content) (*Export, error) {
	if isJSONWith("status")(c) && isJSONWith("error")(c) {
		return readPrometheus(c)
	}
	return nil, errors.New("it is JSON, but not from Prometheus, CloudWatch, Azure Monitor, vnStat or rrdtool xport; export the samples as CSV")
}

// A jsonReader walks JSON of any length. After an error it reads nothing more, so callers check err once, at the end.
type jsonReader struct {
	decoder *jsontext.Decoder
	source  *boundedReader
	err     error
}

// maxToken bounds the memory of one string, or of one value that is decoded whole.
const maxToken = 16 << 20

// A boundedReader fails if it is asked for more than maxToken bytes between two tokens.
type boundedReader struct {
	io.Reader
	sinceToken int
}

func (b *boundedReader) Read(p []byte) (int, error) {
	if b.sinceToken > maxToken {
		return 0, errors.New("a value in it is longer than 16 MiB, which is the limit; check that this is the right file")
	}
	n, err := b.Reader.Read(p)
	b.sinceToken += n
	return n, err
}

func newJSONReader(r io.Reader) *jsonReader {
	source := &boundedReader{Reader: r}
	decoder := jsontext.NewDecoder(source, jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true))
	return &jsonReader{decoder: decoder, source: source}
}

// errEnough ends a walk whose caller wants no more rows.
var errEnough = errors.New("enough was read")

func (j *jsonReader) fail(err error) {
	if j.err == nil {
		j.err = err
	}
}

// finish returns what went wrong, in the user's terms.
func (j *jsonReader) finish() error {
	_, syntactic := errors.AsType[*jsontext.SyntacticError](j.err)
	_, semantic := errors.AsType[*json.SemanticError](j.err)
	switch {
	case j.err == nil || j.err == errEnough:
		return nil
	case j.err == io.EOF || errors.Is(j.err, io.ErrUnexpectedEOF):
		return errors.New("its JSON is cut short; save it again")
	case syntactic || semantic || j.err == errShape:
		return fmt.Errorf("its JSON is not as the tool writes it, after byte %d; save it again", j.decoder.InputOffset())
	case errors.Unwrap(j.err) != nil: // from the file, under the decoder's words
		return errors.Unwrap(j.err)
	}
	return j.err
}

var errShape = errors.New("a value is of the wrong kind")

func (j *jsonReader) token() (t jsontext.Token) {
	if j.err == nil {
		t, j.err = j.decoder.ReadToken()
		j.source.sinceToken = 0
	}
	return t
}

// peek returns the kind of the next token, or 0 at the end or an error.
func (j *jsonReader) peek() jsontext.Kind {
	if j.err != nil {
		return 0
	}
	return j.decoder.PeekKind()
}

// anotherDocument reports whether a further value follows, as where answers were appended to one file.
func (j *jsonReader) anotherDocument() bool {
	if j.peek() != 0 {
		return true
	}
	if j.err == nil {
		if _, err := j.decoder.ReadToken(); err != io.EOF {
			j.err = err
		}
	}
	return false
}

// within calls each for every member between an opening and a closing token. A null has none.
func (j *jsonReader) within(opening, closing jsontext.Kind, each func()) {
	kind := j.token().Kind()
	if kind == 'n' {
		return
	}
	if kind != opening {
		j.fail(errShape)
	}
	for j.err == nil && j.peek() != closing {
		each()
	}
	j.token()
}

func (j *jsonReader) array(each func()) { j.within('[', ']', each) }

// object calls each with every key. It must read the key's value, or skip it.
func (j *jsonReader) object(each func(key string)) { j.within('{', '}', func() { each(j.text()) }) }

// text reads a string, or the spelling of a number. A null is empty.
func (j *jsonReader) text() string {
	switch t := j.token(); t.Kind() {
	case '"', '0', 't', 'f':
		return t.String()
	case 'n':
	default:
		j.fail(errShape)
	}
	return ""
}

// skip passes over a value of any size.
func (j *jsonReader) skip() {
	depth := j.decoder.StackDepth()
	for j.token(); j.err == nil && j.decoder.StackDepth() > depth; {
		j.token()
	}
}

// decode reads a small value whole.
func (j *jsonReader) decode(into any) {
	if j.err == nil {
		j.err = json.UnmarshalDecode(j.decoder, into)
		j.source.sinceToken = 0
	}
}

// quoted makes a server's words fit to show on one line.
func quoted(words string) string {
	tidy := strings.FieldsFunc(words, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsPrint(r) })
	return phrase.Clipped(strings.Join(tidy, " "), 500)
}
