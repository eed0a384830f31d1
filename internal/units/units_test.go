package units

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func TestSpellings(t *testing.T) {
	for d, cases := range map[Dimension]map[float64][]string{
		Rate: {
			1e8:      {"100 Mbit/s", "100Mbps", "100 mbps", "100 MBPS", "100 Mb/s", "12.5 MB/s", "12,5 MBps", "100M", "1e8 bit/s", "100 000 kbit/s", "100\u00a0Mbits/sec", "100 megabits per second", "45 GB/h"},
			1e10:     {"10G", "10GbE", "10,000,000 kbps"},
			17908000: {"17.908 Mbit/s"},
		},
		Size: {16e6: {"2 MB", "16 Mb", "2000 kB", "2 megabytes"}, 1 << 24: {"2 MiB"}},
		Time: {
			0.25: {"250 ms", "0.25s", ".25 seconds"}, 2419200: {"28 days", "4 weeks", "4w"},
			7889400: {"3 months", "1 quarter", "0.25 years"},
		},
		Share:     {0.01: {"1%", "1 %", "0.01"}, 1.5: {"150%"}},
		Years:     {1.5: {"18 months", "1.5 years"}},
		Density:   {1.5: {"1.5 Mbit/s/km2", "1.5 Mbps/km²"}},
		Frequency: {3.5: {"3.5/s", "3.5 per second", "210/min", "3.5 1/s"}},
		Distance:  {500: {"0.5 km", "500m"}},
	} {
		for want, texts := range cases {
			for _, text := range texts {
				if got, err := Parse(text, d); err != nil || got != want {
					t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
				}
			}
		}
	}
}

func TestNothingIsGuessed(t *testing.T) {
	for _, c := range []struct {
		text string
		d    Dimension
		says string
	}{
		{"60", Rate, "no unit"}, {"60 ms", Rate, "unit of a time"}, {"100 Mbit", Rate, "unit of a size"}, {"100m", Rate, "distance"},
		{"2 mb", Size, "bits or bytes"}, {"2M", Size, "bits or bytes"}, {"5 MB/S", Rate, "bits or bytes"},
		{"1,000 Mbps", Rate, "comma"}, {"95", Share, "9500%"}, {"nan", Number, "not a number"}, {"1e400 bit/s", Rate, "not a rate"},
		{"1e308 TB", Size, "too large"}, {"1 0 Mbps", Rate, "not a rate"}, {"1.2.3", Number, "not a number"}, {"", Time, "not a time"},
	} {
		if _, err := Parse(c.text, c.d); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%q: got %v, want %q", c.text, err, c.says)
		}
	}
}

func TestNumerals(t *testing.T) {
	for text, want := range map[string]Numeral{
		"1234": {1234, 0, 0}, "1,234": {1.234, 0, ','}, "1.234": {1.234, 0, '.'}, "0,234": {0.234, ',', 0}, "1234,567": {1234.567, ',', 0},
		"1.234,5": {1234.5, ',', 0}, "1,234,567": {1234567, '.', 0}, "12,34,567.5": {1234567.5, '.', 0}, "1'234": {1234, 0, 0},
		"−1,5E+3": {-1500, ',', 0},
	} {
		if got, ok := ParseNumeral(text); !ok || got != want {
			t.Errorf("%q: got %+v, want %+v", text, got, want)
		}
	}
}

func TestRoundingKeepsItsDirection(t *testing.T) {
	r := check.Seeded(1)
	for range 5000 {
		x := r.Between(1e-9, 1e15)
		if down, up := Round(x, 3, Down), Round(x, 3, Up); down > x || up < x || up-down > 0.0101*x {
			t.Fatalf("%v: %v and %v", x, down, up)
		}
	}
	for want, got := range map[string]string{
		"103 Mbit/s": Format(Round(102.01e6, 3, Up), Rate), "840 Mbit/s": Format(Round(840e6+1e-7, 3, Up), Rate),
		"999 kbit/s": Format(Round(999.9e3, 3, Down), Rate), "1 Gbit/s": Format(999.9e6, Rate), "2 MB": Format(16e6, Size),
		"0.15%": Format(0.0015, Share), "12345": Format(12345, Count),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"100 Mbit/s", "1.234,5 MB", "-1e+3%", "3.5 per second", "1'000 km²"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for d := range described {
			if value, err := Parse(text, d); err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
				t.Fatalf("%q as %s gave %v", text, d.Noun(), value)
			}
		}
	})
}

func FuzzNumeral(f *testing.F) {
	f.Add("1,234.5")
	f.Add("12e3")
	f.Fuzz(func(t *testing.T, text string) {
		numeral, ok := ParseNumeral(text)
		if plain, err := strconv.ParseFloat(text, 64); ok && err == nil && plain != numeral.Value {
			t.Fatalf("%q: got %v, want %v", text, numeral.Value, plain)
		}
	})
}
