package table

import (
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/units"
)

var traffic = []units.Dimension{units.Rate, units.Size, units.Share}

func monitored(content string) *File {
	f := withHeader(content)
	f.Monitored = true
	return f
}

func TestUnitsAmongWords(t *testing.T) {
	for want, headers := range map[Quantity][]string{
		{1, units.Rate}:   {"bps_in", "ifInBitsPerSecond", "bits_in_per_sec", "inbps"},
		{8, units.Rate}:   {"rx_bytes_per_sec", "rxBytesPerSec", "RXBytesPerSec", "Bytes Received/sec", "net.bytes_per_sec.in", "outBps", "bytes_sent_sec"},
		{8e3, units.Rate}: {"rxkB/s", "In KBytes per second avg"},
		{1e6, units.Rate}: {"in_mbps_avg", "DLMbps", "avgMbpsIn", "Mbit/s in", "p95.mbps.out"},
		{8e6, units.Rate}: {"inMBps"},
		{8, units.Size}:   {"bytes_recv", "octetsIn", "networkBytesOut"},
		{8e6, units.Size}: {"volume_MB_dl"},
		{}: {
			"value", "London GB 2", "uplink 100 Mbps in", "10GE port", "bytes_per_packet", "bits_in", "readkB/s", "WANKBytes", "octets_in_rate",
			"rate(node_network_receive_bytes_total[5m])", "bytes_30_sec_avg", "mbps_or_kbps_x",
		},
	} {
		for _, header := range headers {
			f := monitored("n," + header + "\na,1")
			c := f.Column(1, ColumnSpec{Dimensions: traffic})
			if got, err := c.Read(f.Head[0].At(1)); got != want {
				t.Errorf("%s: got %v, %v; want %v", header, got, err, want)
			}
		}
	}
}

func TestTheFileAgainstTheKey(t *testing.T) {
	for _, c := range []struct {
		header, cell, key string
		want              float64 // 0 for a refusal
		clash             bool
	}{
		{"in_bytes_per_sec", "1", "bit/s", 8, true},
		{"rx_bytes_per_sec", "1", "B", 8, true},
		{"x (kbit/s)", "1", "bit/s", 1e3, true},
		{"x", "1 Mb/s", "MB/s", 1e6, true},
		{"x", "1 Gb/s", "Mbit/s", 1e9, true},
		{"in_bytes", "1", "B/s", 8, false},
		{"router B", "1", "bit/s", 1, false},
		{"ifInOctets", "1", "Mbit/s", 1e6, false},
		{"bytes_in", "1", "bit/s", 0, false},
	} {
		f := monitored("n," + c.header + "\na," + c.cell)
		column := f.Column(1, ColumnSpec{Dimensions: traffic, Unit: c.key, UnitKey: "UNIT"})
		got, err := column.Read(f.Head[0].At(1))
		if got.Value != c.want || (len(column.Clashes) > 0) != c.clash || err != nil && !strings.Contains(err.Error(), "UNIT") {
			t.Errorf("%+v: got %v, %v, %q", c, got, err, column.Clashes)
		}
	}
}

func TestGrafanasCells(t *testing.T) {
	for _, c := range []struct {
		cells, key string
		want       []float64
	}{
		{"874 K;1.5 Mil;2 Bil;1 Tri;12", "kB/s", []float64{874 * 8e6, 12e9, 16e12, 8e15, 96e3}},
		{"874 K;3 K", "", nil},
		{"500 mb/s;2 Mb/s", "", []float64{0.5, 2e6}},
		{"500 mb/s;2 kb/s", "", []float64{0.5, 2e3}},
		{"500 mb/s;2 kb/s;1 gb/s", "", []float64{500e6, 2e3, 1e9}},
		{"500 mb/s", "", []float64{500e6}},
	} {
		f := monitored("n,x\na," + strings.ReplaceAll(c.cells, ";", "\na,"))
		if got, err := readColumn(f, ColumnSpec{Dimensions: traffic, Unit: c.key}); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v", c.cells, got, err)
		}
	}
}

func TestDirectionsAndCounters(t *testing.T) {
	for want, headers := range map[Direction][]Header{
		In:          {"eth0 in", "eth0_RX", "eth0 (inbound)", "eth0 in Mbps", "eth0 In (Mbit/s)", "Receive: eth0"},
		Out:         {"eth0 - Out", "eth0.tx", "eth0 out in Mbps", "eth0_transmit_bps"},
		NoDirection: {"eth0", "eth0 (Mbit/s)"},
	} {
		for _, h := range headers {
			if rest, got := h.Direction(); rest != "eth0" || got != want {
				t.Errorf("%s: got %q, %v", h, rest, got)
			}
		}
	}
	if _, got := Header("Berlin").Direction(); got != NoDirection {
		t.Errorf("Berlin has direction %v", got)
	}
	for h, want := range map[Header]int{
		"ifHCInOctets": 64, "IF-MIB::ifHCOutOctets.3": 64, "ifinoctets": 32, "ifInOctets_rate": 0, "rate ifInOctets": 0, "rate(ifInOctets[5m])": 0,
	} {
		if got := h.CounterBits(); got != want {
			t.Errorf("%s: got %d", h, got)
		}
	}
}
