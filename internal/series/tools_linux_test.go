package series

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/table"
)

// These tests feed a real tool a burst between 20:00 and 21:00, and look for it in that hour.

const burstHour = 20

var evening = monday.Add(18 * time.Hour)

// A tool runs the programs of a package in one folder, with its clock in UTC.
type tool struct {
	*testing.T
	folder string
}

func (t tool) command(program, arguments string, environment ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), check.Tool(t, program), strings.Fields(arguments)...)
	command.Dir, command.Env = t.folder, slices.Concat(os.Environ(), []string{"TZ=UTC", "LC_ALL=C"}, environment)
	return command
}

func (t tool) run(program, arguments string, environment ...string) string {
	t.Helper()
	command := t.command(program, arguments, environment...)
	command.Stderr = t.Output()
	return string(check.Must(command.Output()))
}

// wantBurst checks that the busy hour has all of a burst, and no other hour any.
func wantBurst(t *testing.T, s *Summary, idle, burst float64) {
	t.Helper()
	for hour, count := range s.Profile.Count {
		if want := map[bool]float64{false: idle, true: burst}[hour == burstHour]; count > 0 || hour == burstHour {
			check.Close(t, fmt.Sprint("the mean of hour ", hour), s.Profile.Sum[hour]/float64(count), want, 1e-6)
		}
	}
}

func TestABurstInRRDTool(t *testing.T) {
	rrd := tool{t, t.TempDir()}
	rrd.run("rrdtool", fmt.Sprintf("create t.rrd --start %d --step 300 DS:in:COUNTER:600:0:U RRA:AVERAGE:0.5:1:99", evening.Unix()-1))
	updates, octets := "update t.rrd", 0
	for at := evening; at.Hour() < 23; at = at.Add(poll) {
		updates += fmt.Sprintf(" %d:%d", at.Unix(), octets)
		octets += 300 * map[bool]int{false: 1e6, true: 5e6}[at.Hour() == burstHour]
	}
	rrd.run("rrdtool", updates)
	period := fmt.Sprintf(" --start %d --end %d", evening.Unix(), evening.Add(4*time.Hour).Unix())
	xport := "xport --step 300 DEF:a=t.rrd:in:AVERAGE XPORT:a:in" + period
	for _, arguments := range []string{"fetch t.rrd AVERAGE" + period, xport, xport + " --json"} {
		wantBurst(t, summaryOf(t, Spec{Unit: "B/s"}, rrd.run("rrdtool", arguments)), 8e6, 40e6)
	}
}

// capture writes a pcap file with a UDP flow of two packets each minute, and of ten in the hour of the burst.
func capture(packetBytes int) []byte {
	little, big := binary.LittleEndian, binary.BigEndian
	file := check.Must(binary.Append(nil, little, []uint32{0xa1b2c3d4, 4<<16 | 2, 0, 0, 65535, 1}))
	for minute := range 4 * 60 {
		at := evening.Add(time.Duration(minute) * time.Minute)
		frame := make([]byte, 14+packetBytes)
		big.PutUint16(frame[12:], 0x0800)
		copy(frame[14:], []byte{0x45, 0, byte(packetBytes >> 8), byte(packetBytes), 0, 0, 0, 0, 64, 17, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2})
		check.Must(binary.Encode(frame[34:], big, []uint16{uint16(10_000 + minute), 9, uint16(packetBytes - 20)}))
		for second := range map[bool]int{false: 2, true: 10}[at.Hour() == burstHour] {
			file = check.Must(binary.Append(file, little, []uint32{uint32(at.Unix()) + 1 + uint32(second), 0, uint32(len(frame)), uint32(len(frame))}))
			file = append(file, frame...)
		}
	}
	return file
}

func TestABurstInNfdump(t *testing.T) {
	nf := tool{t, t.TempDir()}
	check.Must(0, os.WriteFile(filepath.Join(nf.folder, "capture"), capture(600), 0o600))
	check.Must(0, os.Mkdir(filepath.Join(nf.folder, "flows"), 0o700))
	nf.run("nfpcapd", "-r capture -w flows -t 86400")
	s := summaryOf(t, Spec{}, nf.run("nfdump", "-R flows -o csv"))
	// Versions differ on whether the headers of a packet count.
	idle := s.Rates[0]
	if perPacket := idle * 60 / 8 / 2; perPacket < 600-28 || perPacket > 600+14 {
		t.Errorf("a packet of 600 bytes counts as %v", perPacket)
	}
	wantBurst(t, s, idle, 5*idle)
}

// sendToSelf moves bytes over the loopback interface, to a listener of its own.
func sendToSelf(bytes int64) {
	listener := check.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	sender := check.Must(net.Dial("tcp", listener.Addr().String()))
	defer sender.Close()
	receiver := check.Must(listener.Accept())
	defer receiver.Close()
	go io.CopyN(sender, rand.NewChaCha8([32]byte{}), bytes)
	check.Must(io.CopyN(io.Discard, receiver, bytes))
}

// loopbackBurst is far more than other tests move in the meantime.
const loopbackBurst = 400 << 20

// wantPeak checks the hour of the highest sample, and that it holds the burst. Other traffic can only add to it.
func wantPeak(t *testing.T, s *Summary, seconds float64) {
	t.Helper()
	top := slices.Index(s.Rates, slices.Max(s.Profile.Peak[:]))
	if bytes := s.Rates[top] * seconds / 8; s.Hours[top] != burstHour || bytes < 0.99*loopbackBurst || bytes > 2*loopbackBurst {
		t.Errorf("the highest sample has %.0f bytes, in hour %d; want %d in hour %d", bytes, s.Hours[top], loopbackBurst, burstHour)
	}
}

func TestABurstInSysstat(t *testing.T) {
	sa := tool{t, t.TempDir()}
	check.Tool(t, "sadf")
	collectors := check.Must(filepath.Glob("/usr/lib*/s*a*/sadc")) // which is on no path
	if collectors == nil {
		collectors = []string{"sadc"}
	}
	for reading := range 4 {
		if reading == 2 {
			sendToSelf(loopbackBurst)
		}
		time.Sleep(1100 * time.Millisecond) // stamps are whole seconds
		sa.run(collectors[0], "1 1 day")
	}
	// The zone is chosen afterwards, so that the reading after the burst is stamped 21:00:00.
	var stamp int64
	rows := slices.DeleteFunc(strings.Split(sa.run("sadf", "-d -U day -- -n DEV"), "\n"), func(row string) bool { return !strings.Contains(row, ";lo;") })
	check.Must(fmt.Sscan(strings.Split(rows[1], ";")[2], &stamp))
	west := (stamp - (burstHour+1)*3600) % 86400
	zone := fmt.Sprintf("TZ=XXX%d:%02d:%02d", west/3600, west/60%60, west%60)
	s := check.Must(review(sourceOf(Spec{Where: []table.Condition{{Column: "IFACE", Values: []string{"lo"}}}}, Limits{}, sa.run("sadf", "-d -T day -- -n DEV", zone)), 0))
	if top := slices.Index(s.Rates, slices.Max(s.Rates)); top != 1 || s.Hours[1] != burstHour || s.Nanos[1]%int64(time.Hour) != 0 {
		t.Errorf("got rates %v in hours %v; want the second the highest, stamped on the hour, and in hour %d", s.Rates, s.Hours, burstHour)
	}
}

// This and the test of sysstat both watch the loopback interface, so they must not run in parallel.
func TestABurstInVnstat(t *testing.T) {
	vn := tool{t, t.TempDir()}
	config := fmt.Sprintf("DatabaseDir %q\nUseLogging 0\nMaxBandwidth 0\nBandwidthDetection 0\nTimeSyncWait 0\nPollInterval 60\n", vn.folder)
	check.Must(0, os.WriteFile(filepath.Join(vn.folder, "config"), []byte(config), 0o600))
	daemon := "vnstatd"
	if _, err := exec.LookPath(daemon); err != nil {
		daemon = "/usr/sbin/vnstatd"
	}
	preload := "LD_PRELOAD=" + strings.TrimSpace(vn.run("faketime", "2026-01-01 printenv LD_PRELOAD"))
	clock := func(at time.Time) []string { return []string{preload, "FAKETIME=@" + at.Format(time.DateTime)} }
	burst := monday.Add(burstHour * time.Hour)
	vn.run(daemon, "--config config --initdb")
	vn.run("vnstat", "--config config --add -i lo", clock(burst.Add(-13*time.Minute))...)
	// The daemon reads the counters as it starts, and then gives up on the loopback interface. So it is started for each reading.
	for at := burst.Add(-2 * poll); at.Sub(burst) <= time.Hour+poll; at = at.Add(poll) {
		sendToSelf(map[bool]int64{false: 1000, true: loopbackBurst}[at.Sub(burst) == poll])
		running := vn.command(daemon, "--config config --nodaemon --noadd", clock(at)...)
		check.Must(0, running.Start())
		updated := fmt.Sprintf(`"time":{"hour":%d,"minute":%d}`, at.Hour(), at.Minute())
		for try := 0; ; try++ {
			output, _ := vn.command("vnstat", "--config config --json m").Output() // it fails while there is no data
			if _, rest, _ := strings.Cut(string(output), `"updated"`); strings.Contains(rest, updated) {
				break
			} else if try == 1000 {
				t.Fatalf("vnstatd saved nothing at %s: %s", at, output)
			}
			time.Sleep(20 * time.Millisecond)
		}
		running.Process.Kill()
		running.Wait()
	}
	for mode, seconds := range map[string]float64{"h": 3600, "f": 300} {
		wantPeak(t, check.Must(review(sourceOf(Spec{}, Limits{}, vn.run("vnstat", "--config config --json "+mode)), 0)), seconds)
	}
}
