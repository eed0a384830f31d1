package prometheus

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/dimension/dimension/internal/phrase"
)

// A server is the one address that a query may contact.
type server struct {
	endpoint *url.URL
	token    string
	secrets  []string
	client   *http.Client
	timeout  time.Duration
	tenant   string
	held     int // bytes of answers
}

// Name is the server's address, without a user, a password or parameters. It never shows more of an address that
// cannot be parsed than what follows its last @.
func (q Query) Name() string {
	address := q.URL
	if at := strings.LastIndex(address, "@"); at >= 0 {
		scheme := schemePrefix.FindString(address)
		address = scheme + address[at+1:]
	}
	address, _, _ = strings.Cut(address, "?")
	return address
}

var (
	schemePrefix = regexp.MustCompile(`^(?i:https?)://`)
	keyParameter = regexp.MustCompile(`(?i)key|token|secret|pass|auth|sig`)
	variableName = regexp.MustCompile(`^[A-Z_][A-Z0-9_]{0,39}$`)
)

func (q Query) connect() (*server, error) {
	address, err := url.Parse(strings.TrimSpace(q.URL))
	// An unescaped / ? or # in a password would make a host of the user's name.
	if err != nil || address.Scheme != "http" && address.Scheme != "https" || address.Hostname() == "" ||
		address.User == nil && strings.Contains(q.URL, "@") {
		return nil, errors.New(`this is no server's address; write url as in "http://localhost:9090", with any / ? # @ of a password %-escaped`)
	}
	if strings.ContainsFunc(q.Tenant, unicode.IsControl) {
		return nil, errors.New("tenant holds more than one line; give its name alone")
	}
	s := &server{timeout: cmp.Or(q.Timeout, defaultTimeout), tenant: q.Tenant}
	base := strings.TrimRight(address.EscapedPath(), "/")
	for _, ending := range []string{"/api/v1/query_range", "/api/v1/query", "/api/v1"} {
		base = strings.TrimSuffix(base, ending)
	}
	s.endpoint = (&url.URL{Scheme: address.Scheme, User: address.User, Host: address.Host, Path: "/", RawQuery: address.RawQuery}).
		JoinPath(base, "api/v1/query_range")
	s.secrets = secretsIn(address)
	if q.TokenEnv != "" {
		if err := s.readToken(q.TokenEnv); err != nil {
			return nil, err
		}
	}
	s.client = &http.Client{
		// A Transport of our own has no Proxy, so the environment cannot send a request elsewhere.
		Transport: &http.Transport{
			DialContext:         (&net.Dialer{Timeout: 15 * time.Second}).DialContext,
			TLSHandshakeTimeout: 15 * time.Second,
		},
		CheckRedirect: s.checkRedirect,
	}
	return s, nil
}

// shortestKey is the length from which a user's name or a parameter may be a key. Hiding a shorter one, such as
// admin, would garble messages.
const shortestKey = 8

// secretsIn lists what an address may hold of credentials, in each form that a server could repeat.
func secretsIn(address *url.URL) (secrets []string) {
	var keys []string
	if user := address.User; user != nil {
		password, _ := user.Password()
		secrets = append(secrets, base64.StdEncoding.EncodeToString([]byte(user.Username()+":"+password)))
		if password == "" {
			keys = append(keys, user.Username())
		} else {
			secrets = append(secrets, password, url.QueryEscape(password))
		}
	}
	for name, values := range address.Query() {
		if keyParameter.MatchString(name) {
			keys = append(keys, values...)
		}
	}
	for _, key := range keys {
		if len(key) >= shortestKey {
			secrets = append(secrets, key, url.QueryEscape(key))
		}
	}
	return secrets
}

func (s *server) readToken(variable string) error {
	s.token = strings.TrimSpace(os.Getenv(variable))
	switch {
	case s.token == "" && !variableName.MatchString(variable): // it may be the token itself
		return errors.New("token_env names no environment variable that is set; give the variable's name, and not the token")
	case s.token == "":
		return fmt.Errorf("the environment variable %s, which token_env names, is not set; set it to the bearer token", variable)
	case strings.ContainsFunc(s.token, unicode.IsControl):
		return fmt.Errorf("the environment variable %s holds more than one line; set it to the bearer token alone", variable)
	case s.endpoint.User != nil:
		return errors.New("url has a user, and token_env a token; give only one")
	}
	s.token = strings.TrimPrefix(s.token, "Bearer ")
	s.secrets = append(s.secrets, s.token, url.QueryEscape(s.token))
	return nil
}

// hide takes the secrets out of a text, as a server may repeat what it was sent.
func (s *server) hide(text string) string {
	for _, secret := range s.secrets {
		text = strings.ReplaceAll(text, secret, "***")
	}
	return text
}

func origin(u *url.URL) string {
	port := cmp.Or(u.Port(), map[string]string{"http": "80", "https": "443"}[u.Scheme])
	return u.Scheme + "://" + net.JoinHostPort(strings.ToLower(u.Hostname()), port)
}

// A refusal is a reason of our own not to go on with a request.
type refusal struct{ error }

func (s *server) checkRedirect(next *http.Request, before []*http.Request) error {
	if origin(next.URL) != origin(s.endpoint) {
		return refusal{fmt.Errorf("the server redirects to %s, and only the scenario's address is contacted; if that is the right one, put it in url", origin(next.URL))}
	}
	if len(before) >= 5 {
		return refusal{errors.New("the server redirects again and again; check url")}
	}
	return nil
}

// A server that is busy is asked again so many times, each after twice the wait unless it names one.
const (
	retries     = 3
	firstWait   = time.Second
	longestWait = 30 * time.Second
)

// ask returns a whole answer, and waits for a server that is busy.
func (s *server) ask(ctx context.Context, parameters map[string]string) (status int, body []byte, err error) {
	for try := 0; ; try++ {
		response, body, err := s.get(ctx, parameters)
		if err != nil {
			return 0, nil, err
		}
		// Prometheus also gives 503 to a query that ran out of time, which would do so again.
		busy := response.StatusCode == http.StatusTooManyRequests || response.StatusCode == http.StatusServiceUnavailable && !timedOut.Match(body)
		if !busy || try == retries {
			return response.StatusCode, body, nil
		}
		select {
		case <-time.After(waitAfter(response.Header.Get("Retry-After"), try)):
		case <-ctx.Done():
			return 0, nil, ctx.Err()
		}
	}
}

var timedOut = regexp.MustCompile(`"errorType"\s*:\s*"timeout"`)

func waitAfter(retryAfter string, try int) time.Duration {
	wait := firstWait << try
	if seconds, err := strconv.ParseUint(retryAfter, 10, 31); err == nil {
		wait = time.Duration(seconds) * time.Second
	} else if at, err := http.ParseTime(retryAfter); err == nil {
		wait = time.Until(at)
	}
	return min(wait, longestWait)
}

// get makes one request. The response's body is closed.
func (s *server) get(ctx context.Context, parameters map[string]string) (_ *http.Response, body []byte, err error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	address := *s.endpoint
	address.User = nil
	query := address.Query()
	for name, value := range parameters {
		query.Set(name, value)
	}
	address.RawQuery = query.Encode()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, nil, s.explain(err)
	}
	request.Header.Set("Accept", "application/json")
	request.Header.Set("User-Agent", "dimension")
	if s.tenant != "" {
		request.Header.Set("X-Scope-OrgID", s.tenant)
	}
	if user := s.endpoint.User; user != nil {
		password, _ := user.Password()
		request.SetBasicAuth(user.Username(), password)
	} else if s.token != "" {
		request.Header.Set("Authorization", "Bearer "+s.token)
	}
	response, err := s.client.Do(request)
	if err != nil {
		return nil, nil, s.explain(err)
	}
	defer response.Body.Close()
	body, err = io.ReadAll(io.LimitReader(response.Body, maxBytes+1))
	switch {
	case len(body) > maxBytes:
		return nil, nil, errTooMuch
	case errors.Is(err, context.DeadlineExceeded):
		return nil, nil, s.explain(err)
	case err != nil:
		return nil, nil, fmt.Errorf("the server's answer is cut short (%v); run again", err)
	}
	return response, body, nil
}

// explain says why a request got no answer, without the request's own long address.
func (s *server) explain(err error) error {
	if wrapped, found := errors.AsType[*url.Error](err); found {
		err = wrapped.Err
	}
	_, refused := errors.AsType[refusal](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, unreached := errors.AsType[*net.OpError](err)
	switch {
	case refused:
		return err
	case untrusted:
		return fmt.Errorf("the server's certificate is not trusted (%v); add its authority to the system's, or check url", err)
	case errors.Is(err, context.DeadlineExceeded) && !unreached:
		return fmt.Errorf("the server gave no whole answer within %s; narrow the query, or lengthen the step", s.timeout)
	}
	return fmt.Errorf("the server cannot be reached (%v); check url, and that the server is up", err)
}

var tags = regexp.MustCompile(`(?is)<(script|style).*?</(script|style)>|<[^>]*>`)

// notAnAnswer describes what a proxy or another service sent in place of the API's JSON.
func (s *server) notAnAnswer(status int, body []byte) error {
	text := s.hide(string(body[:min(len(body), 1<<20)])) // before it is clipped, which could leave half a secret
	words := strings.FieldsFunc(tags.ReplaceAllString(text, " "), func(r rune) bool { return !unicode.IsGraphic(r) || r == ' ' })
	says := phrase.If(len(words) > 0, fmt.Sprintf(" and says %q", phrase.Clipped(strings.Join(words, " "), 200)))
	advice := cmp.Or(s.advice(status), "; check that url is a Prometheus server's, with its path if it has one")
	return fmt.Errorf("the server answers HTTP %d %s%s, which is no result of a query%s", status, http.StatusText(status), says, advice)
}

func (s *server) advice(status int) string {
	switch status {
	case http.StatusUnauthorized, http.StatusForbidden:
		orTenant := phrase.If(s.tenant == "", ", or give tenant if the server has several")
		if len(s.secrets) > 0 {
			return "; check the token or the password" + orTenant
		}
		return "; name the environment variable that holds a bearer token in token_env" + orTenant
	case http.StatusBadRequest:
		return "; check the query"
	case http.StatusUnprocessableEntity:
		return "; check the query, or narrow it"
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return "; run again later, or narrow the query"
	}
	return ""
}
