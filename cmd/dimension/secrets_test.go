package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// unpacked is a file's content, or that of all its parts if it is a workbook.
func unpacked(path string) string {
	content := check.Must(os.ReadFile(path))
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return string(content)
	}
	var parts strings.Builder
	for _, part := range archive.File {
		check.Must(io.Copy(&parts, check.Must(part.Open())))
	}
	return parts.String()
}

func TestNoOutputHoldsASecret(t *testing.T) {
	const secret = "s3cret-t0ken"
	t.Setenv("TOKEN", secret)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		sent := fmt.Sprint(r.Header.Get("Authorization"), " ", user, " ", password, " ", r.FormValue("api_key"))
		if !strings.Contains(sent, secret) {
			t.Errorf("the server got %q", sent)
		}
		fmt.Fprintf(w, `{"warnings":["partial for %s"],"data":{"result":[{"values":[[%s,"5"]]}]}}`, sent, r.FormValue("end"))
	}))
	defer server.Close()
	host := server.Listener.Addr().String()
	outputs := ""
	for _, format := range reportFormats {
		if format.extension != "" {
			outputs += " -o out" + format.extension
		}
	}
	const keys = " measured.unit=Mbit/s measured.prometheus.query=x measured.prometheus.range=1h measured.prometheus.step=1h"
	for _, access := range []string{
		server.URL + " measured.prometheus.token_env=TOKEN",
		"http://me:" + secret + "@" + host,
		"http://" + secret + "@" + host,
		"'" + server.URL + "?api_key=" + secret + "'",
	} {
		folder := t.TempDir()
		said, err := shell(t, folder, "dimension link capacity=1G measured.prometheus.url="+access+keys+outputs)
		if err != nil || !strings.Contains(said, "partial for") || strings.Contains(said, secret) {
			t.Errorf("%s: %v\n%s", access, err, said)
		}
		for _, path := range check.Must(filepath.Glob(filepath.Join(folder, "*"))) {
			if content := unpacked(path); !strings.Contains(content, "partial for") || strings.Contains(content, secret) {
				t.Errorf("%s: %s lacks the server's warning, or holds the secret", access, filepath.Base(path))
			}
		}
	}
	said, _ := shell(t, t.TempDir(), "dimension link capacity=1G measured.file=http://me:"+secret+"@"+host)
	if !strings.Contains(said, "no file is downloaded") || strings.Contains(said, secret) {
		t.Errorf("an address for a file: %s", said)
	}
}
