// Package charset reads text in the encodings that editors and spreadsheets save.
package charset

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// NewReader drops a byte-order mark and decodes UTF-16 and UTF-32. Other bytes pass unchanged, for Repair.
func NewReader(r io.Reader) (decoded io.Reader, name string) {
	buffered := bufio.NewReaderSize(r, 64<<10)
	start, _ := buffered.Peek(512) // a failed read comes again with the next
	decode := func(e encoding.Encoding) io.Reader { return e.NewDecoder().Reader(buffered) }
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch starts := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }; {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return decode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)), "UTF-32"
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(start)/4+zeros[0]:
		return decode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), "UTF-16"
	case zeros[0] > len(start)/4+zeros[1]:
		return decode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)), "UTF-16"
	case starts("\xef\xbb\xbf"):
		buffered.Discard(3)
	}
	return buffered, "UTF-8"
}

// Legacy names the encoding that Repair assumes.
const Legacy = "Windows-1252"

// Repair returns the text as UTF-8. Each byte that is not UTF-8 already is taken as Windows-1252.
func Repair(text []byte) (repaired string, legacy bool) {
	if utf8.Valid(text) {
		return string(text), false
	}
	var decoded strings.Builder
	for len(text) > 0 {
		r, width := utf8.DecodeRune(text)
		if width == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		decoded.WriteRune(r)
		text = text[width:]
	}
	return decoded.String(), true
}

// Garbled reports repaired text that was probably in another code page: western words seldom have three accents in a row.
func Garbled(repaired string) bool {
	run := 0
	for _, r := range repaired {
		if run++; r < utf8.RuneSelf {
			run = 0
		} else if run == 3 {
			return true
		}
	}
	return false
}

// Foreign reports bytes that are neither UTF-8 nor likely to be Windows-1252, such as Shift JIS or a Cyrillic code page.
func Foreign(text []byte) bool {
	repaired, legacy := Repair(text)
	return legacy && Garbled(repaired)
}
