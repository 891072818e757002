// Browsers start no worker for a page opened from disk, so there the search runs in a frame.
if (location.protocol === "file:") {
  window.Worker = class extends EventTarget {
    constructor(url) {
      super();
      const frame = document.createElement("iframe");
      frame.hidden = true;
      document.body.append(frame);
      const scope = frame.contentWindow;
      scope.postMessage = (data) => this.dispatchEvent(new MessageEvent("message", { data }));
      const script = scope.document.createElement("script");
      const loaded = new Promise((resolve) => (script.onload = resolve));
      script.src = url;
      scope.document.head.append(script);
      this.postMessage = (data) =>
        loaded.then(() => scope.dispatchEvent(new MessageEvent("message", { data })));
    }
  };
}
