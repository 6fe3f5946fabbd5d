package schemas

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/loader"
	"github.com/compose-spec/compose-go/v2/types"
	"sigs.k8s.io/yaml"
)

func loadCompose(t *testing.T) *types.Project {
	t.Helper()
	dir := must(filepath.Abs(".."))(t)
	return must(loader.LoadWithContext(t.Context(), types.ConfigDetails{
		WorkingDir:  dir,
		ConfigFiles: types.ToConfigFiles([]string{filepath.Join(dir, "compose.yaml")}),
	}))(t)
}

func TestComposePublishesOnlyOnLoopback(t *testing.T) {
	for name, service := range loadCompose(t).Services {
		for _, port := range service.Ports {
			if port.HostIP != "127.0.0.1" {
				t.Errorf("%s publishes port %d on %q", name, port.Target, port.HostIP)
			}
		}
	}
}

func TestComposeRefersToWhatExists(t *testing.T) {
	services := loadCompose(t).Services
	recyclerd := services["recyclerd"]
	must(os.Stat(filepath.Join(recyclerd.Build.Context, recyclerd.Build.Dockerfile)))(t)
	for _, port := range recyclerd.Ports {
		if !slices.Contains(exposedPorts(t), strconv.Itoa(int(port.Target))) {
			t.Errorf("the image does not expose port %d", port.Target)
		}
	}
	for _, service := range services {
		for _, volume := range service.Volumes {
			if volume.Type == types.VolumeTypeBind {
				must(os.Stat(volume.Source))(t)
			}
		}
	}
}

// onHost returns what a service's container sees at a path.
func onHost(t *testing.T, service types.ServiceConfig, path string) string {
	t.Helper()
	for _, volume := range service.Volumes {
		if rest, ok := strings.CutPrefix(path, volume.Target); ok {
			return volume.Source + rest
		}
	}
	t.Fatalf("%s mounts nothing at %s", service.Name, path)
	return ""
}

func TestGrafanaIsProvisionedWithTheDashboardsAndPrometheus(t *testing.T) {
	services := loadCompose(t).Services
	grafana := services["grafana"]
	var provisioned struct {
		Providers   []struct{ Options struct{ Path string } }
		Datasources []struct {
			URL      string
			JSONData struct{ TimeInterval string }
		}
	}
	for _, file := range must(filepath.Glob(onHost(t, grafana, "/etc/grafana/provisioning/*/*.yaml")))(t) {
		if err := yaml.Unmarshal(must(os.ReadFile(file))(t), &provisioned); err != nil {
			t.Fatal(err)
		}
	}
	if len(provisioned.Providers) != 1 || len(provisioned.Datasources) != 1 {
		t.Fatalf("provisioned %+v", provisioned)
	}
	must(os.Stat(onHost(t, grafana, provisioned.Providers[0].Options.Path+"/service.json")))(t)
	must(os.Stat(onHost(t, grafana, *grafana.Environment["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"])))(t)

	source, prometheus := provisioned.Datasources[0], services["prometheus"]
	if want := "http://" + prometheus.Name + ":" + strconv.Itoa(int(prometheus.Ports[0].Target)); source.URL != want {
		t.Errorf("the data source is at %s, want %s", source.URL, want)
	}
	config := must(os.ReadFile(onHost(t, prometheus, "/etc/prometheus/prometheus.yml")))(t)
	if !bytes.Contains(config, []byte("scrape_interval: "+source.JSONData.TimeInterval+"\n")) {
		t.Errorf("Prometheus does not scrape every %s", source.JSONData.TimeInterval)
	}
}
