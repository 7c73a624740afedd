{% include "gantt.js" %}
{% include "curve.js" %}
(() => {
{% include "page.js" %}
{% include "chart.js" %}
})();
