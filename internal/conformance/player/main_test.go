package main

import (
	"strings"
	"testing"
)

func TestAnswersEachLine(t *testing.T) {
	in := `{"name":"a","config":{"layout":"linear","width":80,"height":50},"items":[[7,0,40,1],[8,0,40,1,30]],"steps":[{"op":"open"},{"op":"scroll_by","delta":99}]}
{"name":"b","config":{"layout":"spiral"},"steps":[{"op":"open"}]}
`
	want := `{"name":"a","frames":[` +
		`{"size":[80,50],"items":[[0,7,0,0,80,40],[1,8,0,40,30,80]],"consumed":0,"animations":null,"creates":2,"binds":2},` +
		`{"size":[80,50],"items":[[0,7,0,-30,80,10],[1,8,0,10,30,50]],"consumed":30,"animations":null,"creates":0,"binds":0}]}
{"name":"b","error":"unknown layout \"spiral\""}
`
	var out strings.Builder
	if err := run(strings.NewReader(in), &out); err != nil || out.String() != want {
		t.Errorf("got error %v and\n%swant\n%s", err, out.String(), want)
	}
}

func TestNamesTheScenarioThatIsNotJSON(t *testing.T) {
	err := run(strings.NewReader("{}\n{oops\n"), &strings.Builder{})
	if err == nil || !strings.HasPrefix(err.Error(), "scenario 2:") {
		t.Errorf("got %v", err)
	}
}
