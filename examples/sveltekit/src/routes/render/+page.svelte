<script>
throw new Error("The banner is missing");
</script>
