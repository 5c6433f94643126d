<script>
const { data } = $props();
</script>

<h1>Order {data.id}</h1>
