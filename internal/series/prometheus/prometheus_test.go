package prometheus

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/series/formats"
)

var end = time.Unix(1779062400, 0)

// samplesOf returns the values by series and time, and fails if any comes twice.
func samplesOf(t *testing.T, x *formats.Export) map[string]float64 {
	port, samples := check.Must(x.Find("port")), map[string]float64{}
	for row, err := range x.Rows() {
		check.Must(0, err)
		key := row.At(port).Text + " " + row.At(0).Text
		if _, again := samples[key]; again {
			t.Fatalf("%s comes twice", key)
		}
		samples[key] = row.At(1).Number
	}
	return samples
}

// startPrometheus serves the samples, which are in the OpenMetrics format, on loopback.
func startPrometheus(t *testing.T, samples string, flags ...string) (address string) {
	program, promtool, folder := check.Tool(t, "prometheus"), check.Tool(t, "promtool"), t.TempDir()
	check.Must(0, os.WriteFile(filepath.Join(folder, "samples"), []byte(samples+"# EOF\n"), 0o600))
	check.Must(0, os.WriteFile(filepath.Join(folder, "prometheus.yml"), nil, 0o600))
	backfill := exec.Command(promtool, "tsdb", "create-blocks-from", "--max-block-duration=1000h", "openmetrics", "samples", "data")
	backfill.Dir = folder
	if out, err := backfill.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	free := check.Must(net.Listen("tcp", "127.0.0.1:0"))
	address = free.Addr().String()
	free.Close()
	server := exec.CommandContext(t.Context(), program, "--config.file=prometheus.yml", "--storage.tsdb.path=data",
		"--storage.tsdb.retention.time=100y", "--web.listen-address="+address, "--web.route-prefix=/metrics-api", "--log.level=error")
	server.Args = append(server.Args, flags...)
	server.Dir, server.Stderr = folder, t.Output()
	check.Must(0, server.Start())
	t.Cleanup(func() { server.Wait() })
	address = "http://" + address + "/metrics-api"
	for range 600 {
		if response, err := http.Get(address + "/-/ready"); err == nil {
			response.Body.Close()
			if response.StatusCode == http.StatusOK {
				return address
			}
		}
		time.Sleep(100 * time.Millisecond)
	}
	t.Fatal("Prometheus did not start")
	return ""
}

func TestARealServer(t *testing.T) {
	const count = 25_000 // three pages
	random, want := check.Seeded(1), map[string]float64{}
	var text strings.Builder
	for port, first := range map[string]int{"old": 0, "new": count - 3000} {
		for i := first; i < count; i++ {
			at, value := end.Unix()-int64(10*(count-1-i)), float64(random.IntN(1e9))
			fmt.Fprintf(&text, "traffic{port=%q} %v %d\n", port, value, at)
			want[fmt.Sprint(port, " ", at)] = value
		}
	}
	q := Query{URL: startPrometheus(t, text.String()), Query: "traffic", Range: count * 10 * time.Second, Step: 10 * time.Second, End: end}
	x := check.Must(q.Fetch(t.Context()))
	if got := samplesOf(t, x); !maps.Equal(got, want) || len(x.Notes) > 0 {
		t.Errorf("got %d samples, want %d; notes %q", len(got), len(want), x.Notes)
	}

	q.Range *= 2
	if notes := check.Must(q.Fetch(t.Context())).Notes; len(notes) != 1 || !strings.Contains(notes[0], "only from") {
		t.Errorf("a range that is longer than the server keeps: got notes %q", notes)
	}
	for query, says := range map[string]string{"traffic{": "parse error", "nothing": "no series"} {
		q.Query = query
		if _, err := q.Fetch(t.Context()); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v", query, err)
		}
	}
}

func TestABurstInARealServerThatLoadsFewSamples(t *testing.T) {
	const ports, burstHour = 20, 20
	var text strings.Builder
	for port := range ports {
		octets := 0
		for at := end.Add(-25 * time.Hour).UTC(); !at.After(end); at = at.Add(time.Minute) {
			fmt.Fprintf(&text, "octets{port=\"%d\"} %d %d\n", port, octets, at.Unix())
			octets += 60 * map[bool]int{false: 1e6, true: 5e6}[at.Hour() == burstHour]
		}
	}
	// The whole day is 5,760 samples.
	address := startPrometheus(t, text.String(), "--query.max-samples=1000")
	q := Query{URL: address, Query: "8 * rate(octets[5m])", Range: 24 * time.Hour, Step: 5 * time.Minute, End: end}
	x := check.Must(q.Fetch(t.Context()))
	source := series.Source{
		Spec:    series.Spec{Unit: "bit/s", By: []string{"port"}, Statistic: series.BusyHour},
		Exports: func(yield func(*formats.Export, error) bool) { yield(x, nil) },
	}
	set := check.Must(source.Read())
	if got := len(samplesOf(t, x)); got != ports*288 || len(set.Series) != ports {
		t.Fatalf("got %d samples of %d series", got, len(set.Series))
	}
	s := check.Must(set.Summarise(check.Must(set.Clean(set.Series[0], series.Limits{})), 0))
	for hour, sum := range s.Profile.Sum {
		check.Close(t, fmt.Sprint("hour ", hour), sum/12, map[bool]float64{false: 8e6, true: 40e6}[hour == burstHour], 1e-9)
	}

	q.Query = "count_over_time(octets[1d])" // too large at any one step
	if _, err := q.Fetch(t.Context()); err == nil || !strings.Contains(err.Error(), "too many samples") {
		t.Errorf("got %v", err)
	}
}

func TestABusyServerIsAskedAgain(t *testing.T) {
	for _, c := range []struct {
		status, failures, asked int
		body                    string
	}{{429, 2, 3, ""}, {503, retries, retries + 1, ""}, {503, 9, retries + 1, ""}, {500, 9, 1, ""}, {503, 9, 1, `{"status":"error","errorType":"timeout"}`}} {
		var asked atomic.Int64
		q := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if int(asked.Add(1)) > c.failures {
				answer(w, r)
				return
			}
			w.Header().Set("Retry-After", "0")
			http.Error(w, c.body, c.status)
		})
		q.Range = time.Hour
		if _, err := q.Fetch(t.Context()); int(asked.Load()) != c.asked || (err == nil) != (c.failures < c.asked) {
			t.Errorf("%+v: asked %d times, with %v", c, asked.Load(), err)
		}
	}
	for header, want := range map[string]time.Duration{"": 4 * time.Second, "7": 7 * time.Second, "86400": longestWait, "soon": 4 * time.Second} {
		if got := waitAfter(header, 2); got != want {
			t.Errorf("Retry-After %q: got %v, want %v", header, got, want)
		}
	}
}

func TestTheTenantIsSentAndNowLiesOnTheGrid(t *testing.T) {
	q := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Scope-OrgID") != "noc" {
			http.Error(w, "no org id", http.StatusUnauthorized)
			return
		}
		answer(w, r)
	})
	q.End, q.Range, q.Step = time.Time{}, time.Hour, 5*time.Minute
	if _, err := q.Fetch(t.Context()); err == nil || !strings.Contains(err.Error(), "tenant") {
		t.Errorf("without one: got %v", err)
	}
	q.Tenant = "noc"
	for _, milliseconds := range samplesOf(t, check.Must(q.Fetch(t.Context()))) {
		if at := time.UnixMilli(int64(milliseconds)); !at.Truncate(q.Step).Equal(at) || at.After(time.Now()) {
			t.Errorf("a sample is at %v", at)
		}
	}
}

func TestLargeAnswersAreHeldPacked(t *testing.T) {
	s, body := &server{held: plainBytes}, strings.Repeat(`[1779062400,"1"],`, 10_000)
	open := check.Must(s.hold([]byte(body)))
	for range 2 {
		if got := string(check.Must(io.ReadAll(open()))); got != body || s.held-plainBytes > len(body)/10 {
			t.Errorf("got %d bytes back from %d held", len(got), s.held-plainBytes)
		}
	}
	s.held = maxBytes
	if _, err := s.hold([]byte(body)); err != errTooMuch {
		t.Errorf("past the limit: got %v", err)
	}
}

// answer serves one series whose value is its time.
func answer(w http.ResponseWriter, r *http.Request) {
	milliseconds := func(name string) int64 { return int64(1e3*check.Must(strconv.ParseFloat(r.FormValue(name), 64)) + 0.5) }
	var values []string
	for at := milliseconds("start"); at <= milliseconds("end"); at += milliseconds("step") {
		values = append(values, fmt.Sprintf(`[%s,"%d"]`, seconds(at), at))
	}
	if len(values) > 11_000 || r.URL.Path != "/api/v1/query_range" {
		http.Error(w, "refused", http.StatusBadRequest)
		return
	}
	fmt.Fprintf(w, `{"status":"success","data":{"resultType":"matrix","result":[{"metric":{"port":"a"},"values":[%s]}]}}`, strings.Join(values, ","))
}

func serve(t *testing.T, handler http.HandlerFunc) Query {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return Query{URL: server.URL, Query: "traffic", Range: 15_000 * time.Minute, Step: time.Minute, End: end}
}

func TestPagesLieOnOneGrid(t *testing.T) {
	q := serve(t, answer)
	for _, count := range []int{1, pageSteps, pageSteps + 1, 2*pageSteps + 7} {
		q.Step = 1500 * time.Millisecond
		q.Range = time.Duration(count) * q.Step
		got := samplesOf(t, check.Must(q.Fetch(t.Context())))
		for i := range count {
			if at := end.UnixMilli() - 1500*int64(i); got["a "+seconds(at)] != float64(at) || len(got) != count {
				t.Fatalf("of %d steps, %d came, and not step %d from the end", count, len(got), i)
			}
		}
	}
}

func TestFailuresAreClearAndKeepSecrets(t *testing.T) {
	const secret = "s3cret-t0ken"
	t.Setenv("TOKEN", secret)
	elsewhere := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("another server was contacted") })
	t.Setenv("HTTP_PROXY", elsewhere.URL)
	for says, handler := range map[string]http.HandlerFunc{
		"no room for Bearer ***": func(w http.ResponseWriter, r *http.Request) {
			w.WriteHeader(http.StatusUnprocessableEntity)
			fmt.Fprintf(w, `{"status":"error","errorType":"execution","error":"no room for %s"}`, r.Header.Get("Authorization"))
		},
		`502 Bad Gateway and says "down Bearer ***"`: func(w http.ResponseWriter, r *http.Request) {
			w.WriteHeader(http.StatusBadGateway)
			fmt.Fprintf(w, "<html><h1>down</h1>%s</html>", r.Header.Get("Authorization"))
		},
		"check the token":      func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusUnauthorized) },
		"no result of a query": func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, `{"message":"hello"}`) },
		"JSON is cut short":    func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, `{"data":{"result":[`) },
		"answer is cut short": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "999")
			fmt.Fprint(w, "{")
		},
		"redirects to":    func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, elsewhere.URL, http.StatusFound) },
		"again and again": func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/loop", http.StatusFound) },
	} {
		pages := 0
		q := serve(t, func(w http.ResponseWriter, r *http.Request) {
			pages++
			if pages == 1 {
				answer(w, r)
			} else {
				handler(w, r)
			}
		})
		q.TokenEnv = "TOKEN"
		if _, err := q.Fetch(t.Context()); err == nil || !strings.Contains(err.Error(), says) || strings.Contains(err.Error(), secret) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}

func TestCredentialsFollowARedirectWithinTheServer(t *testing.T) {
	q := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch user, password, _ := r.BasicAuth(); {
		case strings.HasPrefix(r.URL.Path, "/old"):
			http.Redirect(w, r, strings.TrimPrefix(r.URL.RequestURI(), "/old"), http.StatusTemporaryRedirect)
		case user == "me" && password == "p@ss":
			answer(w, r)
			fmt.Fprintf(w, `{"status":"success","warnings":["store-b refuses %s"]}`, password)
		}
	})
	q.URL = strings.Replace(q.URL, "//", "//me:p%40ss@", 1) + "/old/"
	x := check.Must(q.Fetch(t.Context()))
	if said := fmt.Sprint(x.Name, x.Notes, x.Facts); !strings.Contains(said, "store-b refuses ***") || strings.Contains(said, "ss@") {
		t.Errorf("it says %s", said)
	}
}

func TestASlowServerIsLeft(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	q := serve(t, func(_ http.ResponseWriter, r *http.Request) {
		if r.FormValue("query") == "interrupted" {
			interrupt()
		}
		<-r.Context().Done()
	})
	q.Timeout = 200 * time.Millisecond
	if _, err := q.Fetch(ctx); err == nil || !strings.Contains(err.Error(), "200ms") && !strings.Contains(err.Error(), "timeout") {
		t.Errorf("got %v", err)
	}
	q.Query, q.Timeout = "interrupted", 0
	if _, err := q.Fetch(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAServerThatIsDown(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(answer))
	server.Close()
	q := Query{URL: strings.Replace(server.URL, "//", "//me:hunter2@", 1), Range: time.Hour, Step: time.Minute}
	if _, err := q.Fetch(t.Context()); err == nil || !strings.Contains(err.Error(), "cannot be reached") || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("got %v", err)
	}
}

func TestRefusalsBeforeAnyRequest(t *testing.T) {
	sound := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("the server was contacted") })
	for _, c := range []struct {
		change func(*Query)
		says   string
	}{
		{func(q *Query) { q.TokenEnv = "NOT_SET" }, "NOT_SET"},
		{func(q *Query) { q.TokenEnv = "hunter2.abc" }, "not the token"},
		{func(q *Query) { q.URL = strings.TrimPrefix(q.URL, "http://") }, "http://"},
		{func(q *Query) { q.URL = strings.Replace(q.URL, "//", "//me:hunter2/x@", 1) }, "escaped"},
		{func(q *Query) { q.Range = time.Second }, "shorter than the step"},
		{func(q *Query) { q.Step = time.Millisecond }, "limit"},
	} {
		q := sound
		c.change(&q)
		if _, err := q.Fetch(t.Context()); err == nil || !strings.Contains(err.Error(), c.says) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("got %v, want %q", err, c.says)
		}
	}
}
